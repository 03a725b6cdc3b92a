import type { Case } from "../../case/parse/schema.ts";
import type { PreparedCase } from "../../case/prepare/prepare.ts";
import { InputError } from "../../common/errors.ts";
import { largestStep } from "../../scheme/time/step-bounds.ts";

/** Years on any GPU, and beyond what a step's 32-bit count can hold. */
const MAX_STEPS = 4e9;

/** If the step stays as the initial state allows it, on a mesh that is `finer` times as fine. Each snapshot ends a step. */
export function runLength(
  { case: { time, output }, problem, initialState }: PreparedCase,
  finer = 1,
): { dt: number | null; steps: number; snapshots: number } {
  if (time.steady) return { dt: null, steps: time.steps, snapshots: 1 };
  const span = Math.min(output.every ?? Infinity, time.end);
  const dt = Math.min(largestStep(problem, initialState) / finer / 2 ** (problem.adapt?.levels ?? 0), span);
  const spans = time.end / span;
  return {
    dt,
    steps: Math.ceil(spans * Math.ceil(span / dt) - 1e-9),
    snapshots: output.every ? Math.ceil(spans - 1e-9) + 1 : 1,
  };
}

export function requireAnEnd({ time, source }: Case, steps: number): void {
  if (time.steady || steps <= MAX_STEPS) return;
  throw new InputError(
    `${source}: time.end: lies about ${steps.toPrecision(1)} steps away, and the limit is ${MAX_STEPS.toPrecision(1)}. ` +
      "Check the units of the time and the mesh, or stop the run with --steps.",
  );
}
