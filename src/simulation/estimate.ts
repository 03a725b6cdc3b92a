import { cpuBytes } from "../cpu/estimate.ts";
import { stepBounds, timeScale } from "../discretisation/cell-metrics.ts";
import { bytesForMesh } from "../discretisation/memory.ts";
import type { Problem } from "../discretisation/problem.ts";
import { gpuBytes } from "../gpu/estimate.ts";

/** What a back end allocates for this many cells of one shape. */
export const BYTES_FOR_CELLS = { gpu: gpuBytes, cpu: cpuBytes };

export function estimateDeviceBytes(problem: Problem, backend: "gpu" | "cpu" = "gpu"): number {
  return bytesForMesh(problem, BYTES_FOR_CELLS[backend]);
}

/** The first step's size, in the case's units. */
export function estimateTimeStep(problem: Problem, state: Float64Array): number {
  const { equations, mesh } = problem;
  const { reaches, flowWeights } = stepBounds(
    problem,
    new Int32Array(mesh.cellCount).map((_, cell) => cell),
  );
  const speed = (cell: number): number =>
    equations.fastestSpeed(state, cell * equations.width, flowWeights[cell]);
  return (
    timeScale(problem) *
    reaches.reduce((least, reach, cell) => Math.min(least, reach / speed(cell)), Infinity)
  );
}
