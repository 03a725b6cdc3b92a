import type { Clock } from "../../engine/backend.ts";
import type { EngineStatus } from "../../engine/engine.ts";
import type { Problem } from "../../scheme/problem.ts";
import { FULL_STEP_ATTEMPTS, MAX_ATTEMPTS } from "../../scheme/time/integrators.ts";
import { timeScale } from "../../scheme/time/step-bounds.ts";
import { capAt } from "../../scheme/time/step-caps.ts";

/** The clock, and the rules for sizing and retrying steps. Times are in the case's units. */
export class StepControl implements EngineStatus {
  step = 0;
  time = 0;
  dt = 0;
  nextDt = 0;
  retries = 0;
  redoneCell = -1;
  active = false;
  brokenCell = -1;
  /** Failed attempts at this step. */
  attempt = 0;
  /** The lowest mesh cell that failed in this attempt, or infinity. */
  failedCell = Infinity;
  /** The least stable step found since the last attempt was opened, in solver units, or infinity. */
  nextLimit = Infinity;
  /** The size of this attempt. */
  attemptDt = 0;
  private readonly problem: Problem;
  private limit = Infinity;
  private lastStep = 0;
  private until = 0;
  private cap = Infinity;

  constructor(problem: Problem) {
    this.problem = problem;
  }

  /** The fraction of the stable step that this attempt takes. */
  get dtFactor(): number {
    return 0.5 ** Math.max(0, this.attempt + 1 - FULL_STEP_ATTEMPTS);
  }

  /** Whether no step is left once this attempt is accepted. */
  get isLast(): boolean {
    return !this.active || this.step + 1 >= this.lastStep || this.attemptDt >= this.until - this.time;
  }

  start({ step, time }: Clock, lastStep: number, until: number): void {
    Object.assign(this, { step, time, lastStep, retries: 0, attempt: 0, brokenCell: -1 });
    this.until = this.problem.isSteady ? Infinity : until;
    this.cap = capAt(this.problem.stepCaps, time).cap;
    this.open();
  }

  close(): void {
    if (!this.active) return;
    if (this.failedCell === Infinity) {
      this.step++;
      this.attempt = 0;
      this.dt = this.attemptDt;
      if (!this.problem.isSteady)
        this.time = this.dt >= this.until - this.time ? this.until : this.time + this.dt;
    } else {
      this.retries++;
      this.redoneCell = this.failedCell;
      if (++this.attempt === MAX_ATTEMPTS) this.brokenCell = this.failedCell;
    }
    this.open();
  }

  private open(): void {
    if (this.nextLimit !== Infinity) this.limit = this.nextLimit;
    this.nextLimit = Infinity;
    this.failedCell = Infinity;
    this.active = this.step < this.lastStep && this.time < this.until && this.brokenCell < 0;
    this.nextDt = this.limit * timeScale(this.problem);
    this.attemptDt = this.dtFactor * Math.min(this.nextDt, this.cap, this.until - this.time);
  }
}
