import { formatBytes } from "../../common/format.ts";
import { cellKinds, KIND_COUNT } from "../../mesh/curves/curves.ts";
import type { CellPlan } from "../../reconstruction/plan.ts";
import type { Method, Problem } from "../../scheme/problem.ts";

/** What a back end allocates for this many cells of one shape. */
export type BytesForCells = (method: Method, plan: CellPlan, cells: number) => number;

export function bytesForMesh(problem: Problem, bytesFor: BytesForCells): number {
  const counts = new Int32Array(KIND_COUNT);
  for (const kind of cellKinds(problem.mesh)) counts[kind]++;
  const plans = Object.values(problem.plans);
  return Math.ceil(plans.reduce((sum, plan) => sum + bytesFor(problem, plan, counts[plan.kind]), 0));
}

export function memoryAdvice(bytes: number): string {
  return (
    `The case needs about ${formatBytes(bytes)}. Use fewer cells (a larger mesh.h), lower scheme.order, ` +
    "or spread it over several devices with mpiexec."
  );
}
