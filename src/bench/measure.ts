import { GpuBackend } from "../gpu/backend.ts";
import { generateMesh, type MeshSpec } from "../mesh/generators/index.ts";
import { acquireDevice } from "../node/adapters/dawn.ts";
import { prepareCase } from "../node/case/case-file.ts";
import { createBackend } from "../node/engines/backends.ts";
import { INTEGRATORS } from "../scheme/time/integrators.ts";
import { grindTime } from "../simulation/results/summary.ts";
import { type RowSpec, WORKLOADS } from "./plan.ts";
import { STANDARD_STEP, START, type Statistics, timed, timeSteps } from "./timing.ts";
import type { Validity } from "./validity.ts";
import { benchCase } from "./workloads.ts";

export interface Settings {
  backend: "gpu" | "cpu";
  adapter?: string;
  repeats: number;
  /** Steps in each repeat. Left out, as many as take `REPEAT_SECONDS`. */
  steps?: number;
}

export interface Measurement extends RowSpec {
  /** Whether every cell's state varies, so that nothing is gained from uniform regions. */
  varying: boolean;
  steps: number;
  /** Wall time for a cell, equation and stage. */
  grindNs: number;
  dispatchesPerStage: number | null;
  wallNsPerCellStep: Statistics;
  cpuNsPerCellStep: Statistics;
  /** From nothing to a back end that is ready: meshing included, shader compilation not. */
  setupWallNsPerCell: number;
  setupCpuNsPerCell: number;
  /** The mesh generator's part of the set-up. */
  meshingCpuNsPerCell: number;
  compileSeconds: number | null;
  deviceBytes: number;
  deviceBytesPerCell: number;
  peakProcessBytes: number;
  bytesPerCellStage: number | null;
  /** What the kernels move, where no cell skips its matrices. */
  bytesPerSecond: number | null;
  kernelNsPerCellStep: Record<string, number> | null;
  validity: Validity;
}

/** Kernels timed one by one miss the gaps between them, or count a wait each. These parts add up to the `total`. */
function apportion(
  total: number,
  seconds: Record<string, number>,
  perCell: (seconds: number) => number,
): Record<string, number> {
  const sum = perCell(Object.values(seconds).reduce((a, b) => a + b));
  const parts = Object.entries(seconds).map(([name, part]) => [
    name,
    perCell(part) * Math.min(1, total / sum),
  ]);
  return Object.fromEntries(sum < total ? [...parts, ["idle", total - sum]] : parts);
}

/** Sets up one row and times it. Peak memory is the process's, so each row wants a process of its own. */
export async function measureRow(spec: RowSpec, settings: Settings): Promise<Measurement> {
  const checked = await benchCase(spec, STANDARD_STEP);
  // Loading the driver is no cost per cell.
  if (settings.backend === "gpu") (await acquireDevice({ adapter: settings.adapter })).release();

  const meshing = await timed(async () => generateMesh(checked.mesh as MeshSpec));
  const building = await timed(async () => {
    const { problem, initialState } = await prepareCase(checked, { mesh: meshing.result });
    return {
      problem,
      initialState,
      backend: await createBackend(problem, { backend: settings.backend, adapter: settings.adapter }),
    };
  });
  const { problem, initialState, backend } = building.result;
  try {
    const gpu = backend instanceof GpuBackend ? backend : null;
    const compiling = gpu?.compileSeconds ?? 0;
    const { varying } = WORKLOADS[spec.case];
    const cells = problem.mesh.cellCount;
    const perCell = (seconds: number): number => (1e9 * seconds) / cells;

    const { first, steps, wall, cpu, validity } = await timeSteps(backend, building.result, {
      ...settings,
      varying,
    });
    await backend.load(initialState, START);
    const kernels = await gpu?.profile(steps);
    const stages = INTEGRATORS[problem.integrator].length;
    return {
      ...spec,
      cells,
      varying,
      steps,
      grindNs: grindTime(problem, wall.median),
      dispatchesPerStage: gpu?.engine.dispatchesPerStage ?? null,
      wallNsPerCellStep: wall,
      cpuNsPerCellStep: cpu,
      setupWallNsPerCell: perCell(meshing.wall + building.wall - compiling),
      // Compiling takes one thread, or less of one on a busy machine.
      setupCpuNsPerCell: perCell(
        meshing.cpu + building.cpu - compiling * Math.min(1, building.cpu / building.wall),
      ),
      meshingCpuNsPerCell: perCell(meshing.cpu),
      // Some drivers put off compiling until the first dispatch.
      compileSeconds: gpu && compiling + Math.max(0, first.wall - (wall.median * cells) / 1e9),
      deviceBytes: backend.deviceBytes,
      deviceBytesPerCell: backend.deviceBytes / cells,
      peakProcessBytes: 1024 * process.resourceUsage().maxRSS,
      bytesPerCellStage: gpu?.bytesPerCellStage ?? null,
      bytesPerSecond: gpu && varying ? (1e9 * stages * gpu.bytesPerCellStage) / wall.median : null,
      kernelNsPerCellStep: kernels ? apportion(wall.median, kernels, perCell) : null,
      validity,
    };
  } finally {
    await backend.dispose();
  }
}
