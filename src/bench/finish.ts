import { DeviceError } from "../common/errors.ts";
import type { Advance, Backend } from "../engine/backend.ts";
import { prepareCase } from "../node/case/case-file.ts";
import { createBackend } from "../node/engines/backends.ts";
import type { Problem } from "../scheme/problem.ts";
import type { Settings } from "./measure.ts";
import { type RowSpec, WORKLOADS } from "./plan.ts";
import { type Duration, timed } from "./timing.ts";
import { checkRun } from "./validity.ts";
import { benchCase } from "./workloads.ts";

/** What it takes to bring a row's case from nothing to its end time, with the case's own integrator and step. */
export interface Finish {
  integrator: Problem["integrator"];
  steps: number;
  wallSeconds: number;
  cpuSeconds: number;
  /** The part of `wallSeconds` up to the end of the first step, shader compilation included. */
  startSeconds: number;
  /** The fraction of the end time that was reached. Below 1, the rest is projected at the pace seen. */
  measuredShare: number;
}

/** Steps until the end, or for about `seconds`, in batches that double. */
async function stepOn(backend: Backend, from: Advance, end: number, seconds: number): Promise<Advance> {
  const deadline = performance.now() + 1000 * seconds;
  let now = from;
  for (let steps = 1; now.time < end && !now.breakdown; steps *= 2) {
    const before = now;
    now = await backend.advance(steps, end);
    if (now.step === before.step && !now.breakdown) {
      throw new DeviceError("The run stood still, so its times mean nothing. Try another adapter.");
    }
    if (performance.now() >= deadline) break;
  }
  return now;
}

/** Like a row, it wants a process of its own. Steps past `steppingSeconds` are projected; null takes them all. */
export async function measureFinish(
  spec: RowSpec,
  { backend: kind, adapter }: Settings,
  steppingSeconds: number | null,
): Promise<Finish> {
  const start = await timed(async () => {
    const { problem, initialState } = await prepareCase(await benchCase(spec));
    const backend = await createBackend(problem, { backend: kind, adapter });
    await backend.load(initialState, { step: 0, time: 0 });
    return { problem, initialState, backend, first: await backend.advance(1, problem.endTime) };
  });
  const { problem, initialState, backend, first } = start.result;
  try {
    const { endTime, integrator } = problem;
    const rest = await timed(() => stepOn(backend, first, endTime, steppingSeconds ?? Infinity));
    const advance = rest.result;
    const { varying } = WORKLOADS[spec.case];
    checkRun({ problem, before: initialState, after: await backend.read(), advance, varying });
    const stretch = advance.time < endTime ? (endTime - first.time) / (advance.time - first.time) : 1;
    const seconds = (clock: keyof Duration): number => start[clock] + stretch * rest[clock];
    return {
      integrator,
      steps: first.step + Math.round(stretch * (advance.step - first.step)),
      wallSeconds: seconds("wall"),
      cpuSeconds: seconds("cpu"),
      startSeconds: start.wall,
      measuredShare: advance.time / endTime,
    };
  } finally {
    await backend.dispose();
  }
}
