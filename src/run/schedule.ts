import type { Case } from "../case/schema.ts";

/**
 * When rows and snapshots are due. All of it follows from the step number and the time alone, so a
 * resumed run keeps the same dates, and hands its back end the same times to land on.
 */
export class Schedule {
  private readonly end: number;
  private readonly every: number | undefined;
  private readonly history: number | undefined;

  constructor({ time, output }: Pick<Case, "time" | "output">) {
    this.end = time.steady ? Infinity : time.end;
    this.every = time.steady ? undefined : output.every;
    this.history = output.history;
  }

  /** By default rows are 10 steps apart up to step 1,000, and twice as far at each doubling from there. */
  nextRowStep(step: number): number {
    let interval = this.history ?? 10;
    while (this.history === undefined && step >= 100 * interval) interval *= 2;
    return (Math.floor(step / interval) + 1) * interval;
  }

  isRowStep(step: number): boolean {
    return step === 0 || this.nextRowStep(step - 1) === step;
  }

  /** The first snapshot time after `time`; the end is one. */
  nextSnapshotTime(time: number): number {
    if (!this.every) return this.end;
    let index = Math.floor(time / this.every);
    while (this.snapshotTime(index, this.every) <= time && time < this.end) index++;
    return time < this.end ? this.snapshotTime(index, this.every) : this.end;
  }

  isSnapshotTime(time: number): boolean {
    if (time === this.end) return true;
    return !!this.every && time === this.snapshotTime(Math.round(time / this.every), this.every);
  }

  private snapshotTime(index: number, every: number): number {
    const product = index * every;
    if (index > 0 && product > this.end - 1e-9 * every) return this.end;
    // 3 × 0.05 should be the same number as a time.end of 0.15.
    const decimal = Number(product.toPrecision(12));
    return Math.abs(decimal - product) <= 2 * Number.EPSILON * product ? decimal : product;
  }
}
