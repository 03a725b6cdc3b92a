import { attemptStep } from "../engine/engine-backend.ts";
import type { Tuning } from "../gpu/tuning.ts";
import { loadShipped, prepareCase } from "../node/case/case-file.ts";
import { withDryEngine } from "../node/engines/backends.ts";
import { INTEGRATORS } from "../scheme/time/integrators.ts";
import { STANDARD_STEP, START, statistics, timed } from "./timing.ts";

/** What a stage of `dmr` costs the host, whatever the mesh's size. A GPU that needs less waits for it. */
export interface HostTime {
  nsPerStage: number;
  nsPerStageWithoutSleep: number;
  dispatchesPerStage: number;
}

const STEPS = 500;
const REPEATS = 7;

export async function measureHostTime(): Promise<HostTime> {
  const { problem, initialState } = await prepareCase(
    await loadShipped("dmr", ["mesh.h=1/10", ...STANDARD_STEP]),
  );
  const measure = (tuning: Partial<Tuning>) =>
    withDryEngine(problem, tuning, async (engine) => {
      engine.load(initialState);
      engine.start(START, STEPS, Infinity);
      const samples: number[] = [];
      while (samples.length < REPEATS) {
        const { wall } = await timed(() => {
          for (let step = 0; step < STEPS; step++) attemptStep(problem, engine);
          return engine.workspace.context.finish();
        });
        samples.push((1e9 * wall) / STEPS / INTEGRATORS[problem.integrator].length);
      }
      return { nsPerStage: statistics(samples).median, dispatchesPerStage: engine.dispatchesPerStage };
    });
  return { ...(await measure({})), nsPerStageWithoutSleep: (await measure({ sleep: "off" })).nsPerStage };
}
