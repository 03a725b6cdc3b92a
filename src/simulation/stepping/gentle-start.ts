import type { Clock } from "../../engine/backend.ts";
import type { Problem } from "../../scheme/problem.ts";
import { INTEGRATORS } from "../../scheme/time/integrators.ts";
import { largestStep } from "../../scheme/time/step-bounds.ts";

const LONG_STEP_STAGES = 9;
const FIRST_STEP_FRACTION = 1 / 8;
const GROWTH = 3;

/**
 * The time that the next step may not pass. Waves from an initial jump or a boundary can be much faster than any in
 * the initial state, and a step of many stages would give them time to do harm. So the first step is short, and the
 * next two at most treble the time. That follows from the clock alone, so a resumed run does the same.
 */
export function gentleStartLimit(
  problem: Problem,
  { step, time }: Clock,
  initialState: Float64Array,
): number {
  if (
    step > 2 ||
    !problem.scheme["gentle-start"] ||
    problem.isSteady ||
    INTEGRATORS[problem.integrator].length < LONG_STEP_STAGES
  )
    return Infinity;
  if (step === 0) return FIRST_STEP_FRACTION * largestStep(problem, initialState);
  // Steps of a steady run take no time.
  return GROWTH * time || Infinity;
}
