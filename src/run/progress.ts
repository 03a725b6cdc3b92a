import type { Clock } from "../solver/backend.ts";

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

/** Works out rates and the share done for one stretch of steps. */
export class ProgressMeter {
  private readonly began = performance.now();
  private readonly start: Clock;
  private readonly limit: Clock;

  constructor(start: Clock, limit: Clock) {
    this.start = start;
    this.limit = limit;
  }

  read({ step, time }: Clock, dt: number): Progress {
    const { start, limit } = this;
    const seconds = (performance.now() - this.began) / 1000;
    const byStep = (step - start.step) / (limit.step - start.step) || 0;
    const byTime = (time - start.time) / (limit.time - start.time) || 0;
    const done = Math.max(byStep, byTime);
    return {
      step,
      time,
      dt,
      fraction: done,
      stepsPerSecond: (step - start.step) / seconds,
      secondsLeft: done > 0 ? (seconds * (1 - done)) / done : Infinity,
    };
  }
}
