import { formatCount, formatNumber } from "../common/format.ts";
import type { Advance } from "../discretisation/backend.ts";

/** Strong shocks may rightly need this many retries a step. It takes `MOST_EXCESS` more to draw a warning. */
const USUAL_RETRIES = 0.1;
const MOST_EXCESS = 20;
/** The first waves from a jump or a boundary may be far faster than any in the initial state. */
const SETTLING_STEPS = 10;
const COLLAPSE_FACTOR = 10;

export interface Symptom {
  text: string;
  /** Undefined where the cell that sets the time step is meant. */
  cell?: number;
}

/** Notices a solution that may be running away while the run goes on. It names each symptom once. */
export class RunawayWatch {
  private step: number;
  /** Since retries last kept within the usual. */
  private spell = { steps: 0, retries: 0 };
  private longestDt = 0;
  private readonly named = { retries: false, collapse: false };

  constructor(step: number) {
    this.step = step;
  }

  /** Takes in each batch of steps. */
  observe(batch: Advance): Symptom[] {
    const symptoms = [this.repeatedRetries(batch), this.collapse(batch)];
    this.step = batch.step;
    return symptoms.filter((symptom) => symptom !== undefined);
  }

  private repeatedRetries({ step, retries, redoneCell }: Advance): Symptom | undefined {
    const spell = { steps: this.spell.steps + step - this.step, retries: this.spell.retries + retries };
    const excess = spell.retries - USUAL_RETRIES * spell.steps;
    this.spell = excess > 0 ? spell : { steps: 0, retries: 0 };
    if (excess < MOST_EXCESS || this.named.retries) return undefined;
    this.named.retries = true;
    const count = `${formatCount(spell.retries)} retries in the last ${formatCount(spell.steps)}`;
    return { text: `steps are redone again and again, with ${count}`, cell: redoneCell };
  }

  private collapse({ step, nextDt }: Advance): Symptom | undefined {
    if (step >= SETTLING_STEPS) this.longestDt = Math.max(this.longestDt, nextDt);
    if (nextDt * COLLAPSE_FACTOR >= this.longestDt || this.named.collapse) return undefined;
    this.named.collapse = true;
    return {
      text: `the time step has fallen from ${formatNumber(this.longestDt, 2)} to ${formatNumber(nextDt, 2)}`,
    };
  }
}
