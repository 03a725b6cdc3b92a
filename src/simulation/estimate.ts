import { cpuBytes } from "../cpu/estimate.ts";
import { bytesForMesh } from "../discretisation/memory.ts";
import type { Problem } from "../discretisation/problem.ts";
import { gpuBytesForMesh } from "../gpu/estimate.ts";

export function estimateDeviceBytes(problem: Problem, backend: "gpu" | "cpu" = "gpu"): number {
  return backend === "gpu" ? gpuBytesForMesh(problem) : bytesForMesh(problem, cpuBytes);
}
