import type { Clock } from "../../engine/backend.ts";

/** Where a run stands, in the case's units. */
export interface Progress extends Clock {
  /** The last step's size. */
  dt: number;
  /** From 0 to 1: how near the run is to whichever of its limits will stop it first. */
  fraction: number;
  stepsPerSecond: number;
  /** An estimate of the wall time still needed. */
  secondsLeft: number;
  /** In a steady run, the residual over its peak, as of the last row of the history. */
  residual?: number;
}

/** Works out rates and the fraction done for one stretch of steps. */
export class ProgressMeter {
  private readonly start: Clock;
  private readonly limit: Clock;
  /** Where rates are measured from. */
  private base: { step: number; fraction: number; milliseconds: number };

  constructor(start: Clock, limit: Clock) {
    this.start = start;
    this.limit = limit;
    this.base = { step: start.step, fraction: 0, milliseconds: performance.now() };
  }

  read({ step, time }: Clock, dt: number): Progress {
    const { start, limit, base } = this;
    const byStep = (step - start.step) / (limit.step - start.step) || 0;
    const byTime = (time - start.time) / (limit.time - start.time) || 0;
    const fraction = Math.max(byStep, byTime);
    const milliseconds = performance.now();
    const seconds = (milliseconds - base.milliseconds) / 1000;
    // A driver may compile in the first batch, which would spoil every later estimate.
    if (base.step === start.step) this.base = { step, fraction, milliseconds };
    return {
      step,
      time,
      dt,
      fraction,
      stepsPerSecond: (step - base.step) / seconds,
      secondsLeft: (seconds * (1 - fraction)) / (fraction - base.fraction),
    };
  }
}
