import { cpuBytes } from "../cpu/estimate.ts";
import { bytesForMesh } from "../discretisation/memory.ts";
import type { Problem } from "../discretisation/problem.ts";
import { gpuBytes } from "../gpu/estimate.ts";

/** What a back end allocates for this many cells of one shape. */
export const BYTES_FOR_CELLS = { gpu: gpuBytes, cpu: cpuBytes };

export function estimateDeviceBytes(problem: Problem, backend: "gpu" | "cpu" = "gpu"): number {
  return bytesForMesh(problem, BYTES_FOR_CELLS[backend]);
}
