import { type Physics, stateTexels } from "../../shaders/state.wgsl.ts";
import { formatBytes } from "../common/format.ts";
import { valuesPerCell, wordsPerCell } from "../cpu/operator-writer.ts";
import { cellReaches, timeScale } from "../discretisation/cell-metrics.ts";
import { type Problem, variableCount } from "../discretisation/problem.ts";
import { recordLayout } from "../discretisation/record-layout.ts";
import { MOST_SPLIT_CELLS } from "../gpu/chunks.ts";
import { TEXEL_BYTES } from "../gpu/interleave.ts";
import { SHAPES } from "../mesh/shapes.ts";
import { Gas } from "../physics/euler/gas.ts";
import { type CellPlan, planCells } from "../reconstruction/plan.ts";

function gpuBytes(physics: Physics, plan: CellPlan, cells: number): number {
  const { faceCount, pointsPerFace, dimension, shapeIndex } = plan;
  const layout = recordLayout(physics, plan, pointsPerFace);
  const velocityWords = physics.equations.type === "advection" ? pointsPerFace * dimension : 0;
  const faceTexels = SHAPES[shapeIndex].faces.reduce(
    (sum, face) => sum + 1 + (face.length === 4 ? pointsPerFace : 1) + velocityWords / 4,
    0,
  );
  // Five states, the metrics and a mark; each side's points and outflow; half of each face.
  const states = 5 + faceCount * (pointsPerFace + 1);
  const texels = layout.texels + states * stateTexels(physics) + 1.25 + faceTexels / 2;
  return TEXEL_BYTES * (cells * texels + Math.min(cells, MOST_SPLIT_CELLS) * layout.coefficientTexels);
}

function cpuBytes(physics: Physics, plan: CellPlan, cells: number): number {
  const { faceCount, pointsPerFace } = plan;
  const states = 4 + faceCount * (pointsPerFace + 1);
  const faceValues = faceCount * (6 + 4 * pointsPerFace);
  return (
    cells *
    (4 * wordsPerCell(plan) + 8 * (valuesPerCell(plan) + states * variableCount(physics) + faceValues))
  );
}

/** What a back end allocates for this many cells of one shape. */
export const BYTES_FOR_CELLS = { gpu: gpuBytes, cpu: cpuBytes };

export function estimateDeviceBytes(problem: Problem, backend: "gpu" | "cpu" = "gpu"): number {
  const counts = SHAPES.map(() => 0);
  for (const shape of problem.mesh.cellShapes) counts[shape]++;
  const plans = Object.values(planCells(problem.mesh, problem.scheme));
  return Math.ceil(
    plans.reduce((sum, plan) => sum + BYTES_FOR_CELLS[backend](problem, plan, counts[plan.shapeIndex]), 0),
  );
}

export function memoryAdvice(bytes: number): string {
  return (
    `The case needs about ${formatBytes(bytes)}. Use fewer cells (a larger mesh.h), lower scheme.order, ` +
    "or spread it over several devices with mpiexec."
  );
}

/** The first step's size, in the case's units. */
export function estimateTimeStep(problem: Problem, state: Float64Array): number {
  const { equations, mesh } = problem;
  const gas = equations.type === "euler" ? new Gas(equations.gamma, mesh.dimension) : undefined;
  const reaches = cellReaches(
    problem,
    new Int32Array(mesh.cellCount).map((_, cell) => cell),
  );
  const speed = (cell: number): number => gas?.fastestSpeed(state, cell * variableCount(problem)) ?? 1;
  return (
    timeScale(problem) *
    reaches.reduce((least, reach, cell) => Math.min(least, reach / speed(cell)), Infinity)
  );
}
