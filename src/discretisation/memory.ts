import { formatBytes } from "../common/format.ts";
import { SHAPES } from "../mesh/shapes.ts";
import { type CellPlan, planCells } from "../reconstruction/plan.ts";
import type { Method, Problem } from "./problem.ts";

/** What a back end allocates for this many cells of one shape. */
export type BytesForCells = (method: Method, plan: CellPlan, cells: number) => number;

export function bytesForMesh(problem: Problem, bytesFor: BytesForCells): number {
  const counts = SHAPES.map(() => 0);
  for (const shape of problem.mesh.cellShapes) counts[shape]++;
  const plans = Object.values(planCells(problem.mesh, problem.scheme));
  return Math.ceil(plans.reduce((sum, plan) => sum + bytesFor(problem, plan, counts[plan.shapeIndex]), 0));
}

export function memoryAdvice(bytes: number): string {
  return (
    `The case needs about ${formatBytes(bytes)}. Use fewer cells (a larger mesh.h), lower scheme.order, ` +
    "or spread it over several devices with mpiexec."
  );
}
