import type { PreparedCase } from "../case/prepare/prepare.ts";
import type { Advance, Backend } from "../engine/backend.ts";
import type { Validity } from "./validity.ts";
import { checkRun } from "./validity.ts";

/** Seconds on the wall clock, and of CPU summed over all of the process's threads. */
export interface Duration {
  wall: number;
  cpu: number;
}

export interface Statistics {
  median: number;
  min: number;
  max: number;
  /** (max − min) / median. */
  spread: number;
}

/** A browser does not tell. */
function cpuSeconds(): number {
  const { user = Number.NaN, system = 0 } = globalThis.process?.cpuUsage() ?? {};
  return (user + system) / 1e6;
}

export async function timed<T>(action: () => Promise<T>): Promise<Duration & { result: T }> {
  const [wallStart, cpuStart] = [performance.now(), cpuSeconds()];
  const result = await action();
  return { result, wall: (performance.now() - wallStart) / 1e3, cpu: cpuSeconds() - cpuStart };
}

export function statistics(samples: readonly number[]): Statistics {
  const sorted = samples.toSorted((first, second) => first - second);
  const last = sorted.length - 1;
  const median = (sorted[Math.floor(last / 2)] + sorted[Math.ceil(last / 2)]) / 2;
  const [min, max] = [sorted[0], sorted[last]];
  return { median, min, max, spread: max === min ? 0 : (max - min) / median };
}

/** How many units of work take about `seconds`, found by running ever larger batches, which also warms up. */
export async function calibrate(seconds: number, time: (count: number) => Promise<number>): Promise<number> {
  for (let count = 1; ; count *= 4) {
    const taken = await time(count);
    if (taken >= seconds / 8 || count >= 4096)
      return Math.min(8 * count, Math.ceil((count * seconds) / taken));
  }
}

type TimedSteps = Duration & { result: Advance };

const REPEAT_SECONDS = 0.3;
/** A step is the same work in every row and release, whatever the cases' defaults. */
export const STANDARD_STEP = ["time.integrator=ssprk3", "time.cfl=0.4"];
export const START = { step: 0, time: 0 };

/** Times a row's steps, per cell and step. Every repeat starts from the initial state, so their spread is the machine's. */
export async function timeSteps(
  backend: Backend,
  { problem, initialState }: Pick<PreparedCase, "problem" | "initialState">,
  settings: { repeats: number; steps?: number; varying: boolean },
): Promise<{ first: Duration; steps: number; wall: Statistics; cpu: Statistics; validity: Validity }> {
  const run = async (steps: number): Promise<TimedSteps> => {
    await backend.load(initialState, START);
    return timed(() => backend.advance(steps, problem.endTime));
  };
  const first = await timed(() => run(1));
  const fitting = await calibrate(REPEAT_SECONDS, async (steps) => (await run(steps)).wall);
  const repeats: TimedSteps[] = [];
  while (repeats.length < settings.repeats) repeats.push(await run(settings.steps ?? Math.max(2, fitting)));
  const advance = repeats[repeats.length - 1].result;
  const validity = checkRun({
    problem,
    before: initialState,
    after: await backend.read(),
    advance,
    varying: settings.varying,
  });
  const perCellStep = (clock: keyof Duration): Statistics =>
    statistics(
      repeats.map((repeat) => (1e9 * repeat[clock]) / (problem.mesh.cellCount * repeat.result.step)),
    );
  return { first, steps: advance.step, wall: perCellStep("wall"), cpu: perCellStep("cpu"), validity };
}
