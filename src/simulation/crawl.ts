import type { Advance, Clock } from "../discretisation/backend.ts";
import { FULL_STEP_ATTEMPTS } from "../discretisation/constants.ts";

/** Steps are judged in stretches of this many, so that a few small ones do no harm. */
const STRETCH = 100;
const COLLAPSE_RATIO = 1e-3;
const HOPELESS_STEPS_LEFT = 1e6;
const MOST_SHORTENED_STEPS = 1000;

/** Notices a run that still takes steps but will never arrive. */
export class CrawlGuard {
  private start: Clock;
  private retries = 0;
  private shortenedSteps = 0;

  constructor(start: Clock) {
    this.start = start;
  }

  /** Takes in each batch of steps, and returns the symptom once there is one. */
  observe({ step, time, retries }: Advance, endTime: number): string | undefined {
    this.retries += retries;
    const steps = step - this.start.step;
    if (steps < STRETCH) return undefined;
    const recentDt = (time - this.start.time) / steps;
    // Fewer attempts keep the full Δt, and flow near vacuum may rightly need them in every step.
    this.shortenedSteps = this.retries >= FULL_STEP_ATTEMPTS * steps ? this.shortenedSteps + steps : 0;
    this.start = { step, time };
    this.retries = 0;
    if (this.shortenedSteps >= MOST_SHORTENED_STEPS) {
      return `the last ${this.shortenedSteps} steps had to be redone and shortened again and again`;
    }
    const meanDt = time / step;
    if (recentDt < COLLAPSE_RATIO * meanDt && endTime - time > HOPELESS_STEPS_LEFT * recentDt) {
      return `the time step collapsed to ${recentDt.toExponential(1)}, from a mean of ${meanDt.toExponential(1)}`;
    }
    return undefined;
  }
}
