import type { Advance, Backend } from "../discretisation/backend.ts";
import type { Problem } from "../discretisation/problem.ts";
import { calibrate, type Duration, timed } from "./timing.ts";

type TimedSteps = Duration & { result: Advance };

const REPEAT_SECONDS = 0.3;
/** A step is the same work in every row and release, whatever the cases' defaults. */
export const STANDARD_STEP = ["time.integrator=ssprk3", "time.cfl=0.4"];
export const START = { step: 0, time: 0 };

/** Every repeat starts from the initial state, so all do the same work and their spread is the machine's. */
export async function timeSteps(
  backend: Backend,
  { endTime }: Problem,
  state: Float64Array,
  settings: { repeats: number; steps?: number },
): Promise<{ first: Duration; repeats: TimedSteps[] }> {
  const run = async (steps: number): Promise<TimedSteps> => {
    await backend.load(state, START);
    return timed(() => backend.advance(steps, endTime));
  };
  const first = await timed(() => run(1));
  const fitting = await calibrate(REPEAT_SECONDS, async (steps) => (await run(steps)).wall);
  const repeats: TimedSteps[] = [];
  while (repeats.length < settings.repeats) repeats.push(await run(settings.steps ?? Math.max(2, fitting)));
  return { first, repeats };
}
