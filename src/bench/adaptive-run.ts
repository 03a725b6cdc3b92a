import type { AdaptiveBackend } from "../adapt/backend.ts";
import { GpuGridEngine } from "../gpu/adapt/engine.ts";
import { loadShipped, prepareCase } from "../node/case/case-file.ts";
import { NODE_HOST } from "../node/host.ts";
import { initialRunState, Stepper } from "../simulation/stepping/stepper.ts";
import type { Settings } from "./measure.ts";
import { timed } from "./timing.ts";

export const ADAPTIVE_CASE = "dmr-adaptive";
/** The kernels that only a mesh with levels has. */
const BETWEEN_LEVELS = ["ghosts", "wall ghosts", "jumps"];
const PROFILED_STEPS = 4;

/** The whole case with so many levels. The times run from reading the case to its last step, shaders included. */
export interface AdaptiveRun {
  levels: number;
  /** The edge length of the finest cells. */
  h: number;
  /** Leaf cells: at the end, and their mean over the steps. */
  cells: number;
  meanCells: number;
  steps: number;
  wallSeconds: number;
  cpuSeconds: number;
  /** Of the time that stepping took. */
  regridShare: number;
  /** The rest are those of the last grid, and null without a device. */
  ghostShare: number | null;
  bytesPerCellStage: number | null;
  dispatchesPerStage: number | null;
  deviceBytesPerCell: number | null;
}

/** Like a row, it wants a process of its own. */
export async function measureAdaptiveRun(
  levels: number,
  set: string[],
  settings: Pick<Settings, "backend" | "adapter">,
): Promise<AdaptiveRun> {
  const checked = await loadShipped(ADAPTIVE_CASE, [...set, `adapt.levels=${levels}`]);
  const {
    wall,
    cpu,
    result: stepper,
  } = await timed(async () => {
    const { problem, initialState } = await prepareCase(checked);
    const stepper = await Stepper.open(NODE_HOST, problem, initialRunState(initialState), settings);
    while (stepper.now.time < problem.endTime)
      await stepper.advance({ step: Infinity, time: problem.endTime });
    return stepper;
  });
  const { engine, grid, work } = stepper.backend as AdaptiveBackend;
  const device = engine instanceof GpuGridEngine ? engine : undefined;
  const regridShare = work.regridSeconds / stepper.work.seconds;
  device?.start(stepper.now, stepper.now.step + PROFILED_STEPS, Infinity);
  const kernels = Object.entries((await device?.profile(PROFILED_STEPS)) ?? {});
  const secondsOf = (some: [string, number][]): number => some.reduce((sum, [, seconds]) => sum + seconds, 0);
  const between = secondsOf(kernels.filter(([label]) => BETWEEN_LEVELS.includes(label))) / secondsOf(kernels);
  const run = {
    levels,
    h: (checked.mesh.h as number) / 2 ** levels,
    cells: grid.cellCount,
    meanCells: Math.round(stepper.meanCellCount),
    steps: stepper.now.step,
    wallSeconds: wall,
    cpuSeconds: cpu,
    regridShare,
    ghostShare: device ? (1 - regridShare) * between : null,
    bytesPerCellStage: device?.bytesPerCellStage ?? null,
    dispatchesPerStage: device?.dispatchesPerStage ?? null,
    deviceBytesPerCell: device ? device.deviceBytes / grid.cellCount : null,
  };
  await stepper.backend.dispose();
  return run;
}
