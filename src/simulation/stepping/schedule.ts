import type { Case } from "../../case/parse/schema.ts";

/** A steady run finds its residual's peak and its end among its rows, so their spacing is part of its result. */
const firstRowInterval = (cells: number, { steady, method, cfl }: Case["time"]): number =>
  steady && (method === "explicit" || cfl !== undefined) && cells >= 50_000 ? 200 : 10;

/**
 * When rows and snapshots are due. All of it follows from the step number and the time alone, so a
 * resumed run keeps the same dates, and hands its back end the same times to land on.
 */
export class Schedule {
  private readonly end: number;
  private readonly every: number | undefined;
  private readonly history: number | undefined;
  private readonly firstInterval: number;

  constructor({ time, output }: Pick<Case, "time" | "output">, cells: number) {
    this.end = time.steady ? Infinity : time.end;
    this.every = time.steady ? undefined : output.every;
    this.history = output.history;
    this.firstInterval = output.history ?? firstRowInterval(cells, time);
  }

  /** By default the interval doubles after 100 rows, and again at each doubling of the step from there. */
  nextRowStep(step: number): number {
    let interval = this.firstInterval;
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
