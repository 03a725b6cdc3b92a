import { formatCount, formatNumber } from "../../common/format.ts";
import type { Advance, Clock } from "../../engine/backend.ts";
import { FULL_STEP_ATTEMPTS } from "../../scheme/time/integrators.ts";

/** Strong shocks may rightly need this many retries a step. It takes `MAX_EXCESS_RETRIES` more to count as a symptom. */
const USUAL_RETRIES = 0.1;
const MAX_EXCESS_RETRIES = 20;
/** The first waves from a jump or a boundary may be far faster than any in the initial state. */
const SETTLING_STEPS = 10;
/** Δt has collapsed if it falls by this factor, and hopelessly if by the next while so many steps are left. */
const COLLAPSE = 10;
const HOPELESS = { collapse: 1000, stepsLeft: 1e6, shortenedSteps: 1000 };
/** Over the last seventh of the steps. Steady heating lowers Δt by less. */
const STILL_FALLING = 0.85;
/** Hopeless runs are judged in stretches of this many steps, so that a few small ones do no harm. */
const STRETCH = 100;

export interface Symptom {
  kind: "retries" | "collapse";
  text: string;
  /** The run still takes steps, but will never arrive. */
  isFatal?: boolean;
  /** Undefined where the cell that sets the time step is meant. */
  cell?: number;
}

/** Watches the two signs of a solution that runs away: steps that are redone, and a Δt that collapses. */
export class DivergenceMonitor {
  private step: number;
  /** Since retries last kept within the usual. */
  private spell = { steps: 0, retries: 0 };
  private longestDt = 0;
  private stretch: Clock & { retries: number };
  private shortenedSteps = 0;

  /** The stable step at the ends of the batches, since this monitor began. */
  private readonly trend: Advance[] = [];

  constructor({ step, time }: Clock) {
    this.step = step;
    this.stretch = { step, time, retries: 0 };
  }

  /** Takes in each batch of steps, and returns the symptoms that the run now shows. */
  observe(batch: Advance, endTime: number): Symptom[] {
    const symptoms = [this.hopeless(batch, endTime), this.repeatedRetries(batch), this.collapse(batch)];
    this.step = batch.step;
    // Thinned to a few for each doubling of the step.
    if (this.trend.length > 1 && batch.step < 1.05 * this.trend[this.trend.length - 2].step) this.trend.pop();
    this.trend.push(batch);
    return symptoms.filter((symptom) => symptom !== undefined);
  }

  /**
   * Whether the solution is running away now: steps are still being cut, or Δt has collapsed to well below `expectedDt`, which is what the
   * fastest state that the case itself gives would allow, and is still falling.
   */
  runaway(expectedDt: () => number): string | undefined {
    const last = this.trend.at(-1);
    if (this.shortenedSteps > 0) return "steps are still being redone and shortened";
    const earlier = this.trend.findLast(({ step }) => last && step <= 0.85 * last.step);
    if (!last || !earlier || last.nextDt * COLLAPSE >= this.longestDt) return undefined;
    if (last.nextDt > STILL_FALLING * earlier.nextDt || 2 * last.nextDt > expectedDt()) return undefined;
    return `the time step has fallen to ${formatNumber(last.nextDt, 2)} from ${formatNumber(this.longestDt, 2)}, and is still falling`;
  }

  private repeatedRetries({ step, retries, redoneCell }: Advance): Symptom | undefined {
    const spell = { steps: this.spell.steps + step - this.step, retries: this.spell.retries + retries };
    const excess = spell.retries - USUAL_RETRIES * spell.steps;
    this.spell = excess > 0 ? spell : { steps: 0, retries: 0 };
    if (excess < MAX_EXCESS_RETRIES) return undefined;
    const count = `${formatCount(spell.retries)} retries in the last ${formatCount(spell.steps)}`;
    return { kind: "retries", text: `steps are redone again and again, with ${count}`, cell: redoneCell };
  }

  private collapse({ step, nextDt }: Advance): Symptom | undefined {
    if (step >= SETTLING_STEPS) this.longestDt = Math.max(this.longestDt, nextDt);
    if (nextDt * COLLAPSE >= this.longestDt) return undefined;
    return {
      kind: "collapse",
      text: `the time step has fallen from ${formatNumber(this.longestDt, 2)} to ${formatNumber(nextDt, 2)}`,
    };
  }

  private hopeless({ step, time, retries, nextDt }: Advance, endTime: number): Symptom | undefined {
    const { stretch } = this;
    const steps = step - stretch.step;
    stretch.retries += retries;
    if (steps < STRETCH) return undefined;
    // Fewer attempts keep the full Δt, and flow near vacuum may rightly need them in every step.
    this.shortenedSteps = stretch.retries >= FULL_STEP_ATTEMPTS * steps ? this.shortenedSteps + steps : 0;
    this.stretch = { step, time, retries: 0 };
    if (this.shortenedSteps >= HOPELESS.shortenedSteps)
      return {
        kind: "retries",
        isFatal: true,
        text: `the last ${this.shortenedSteps} steps had to be redone and shortened again and again`,
      };
    const [recentDt, meanDt] = [Math.max(nextDt, (time - stretch.time) / steps), time / step];
    if (recentDt * HOPELESS.collapse >= meanDt || endTime - time <= HOPELESS.stepsLeft * recentDt)
      return undefined;
    return {
      kind: "collapse",
      isFatal: true,
      text: `the time step collapsed to ${recentDt.toExponential(1)}, from a mean of ${meanDt.toExponential(1)}`,
    };
  }
}
