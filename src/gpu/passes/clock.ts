import { CLOCK_FIELDS, NONE } from "../../../shaders/lib/clock.wgsl.ts";
import type { Clock } from "../../engine/backend.ts";
import type { EngineStatus, PendingStep, StepResult } from "../../engine/engine.ts";
import type { Problem } from "../../scheme/problem.ts";
import { timeScale } from "../../scheme/time/step-bounds.ts";
import { capAt } from "../../scheme/time/step-caps.ts";
import { EXPONENT_MASK } from "../../wgsl/state.ts";
import type { GpuContext } from "../device/context.ts";

type Field = keyof typeof CLOCK_FIELDS;

const FIELDS = Object.keys(CLOCK_FIELDS) as Field[];
const FRACTIONS = 2 ** 32;
/** With 20 bits of whole quanta, the device's time is exact in the host's f64, so a resume loses nothing. */
const WHOLE_BITS = 20;

/** The host's side of the `Clock` and `Report` that the kernels keep. */
export class DeviceClock {
  readonly buffer: GPUBuffer;
  /** Two words, each a minimum over cells: the cell that failed, and the bits of the stable step. */
  readonly report: GPUBuffer;
  private readonly context: GpuContext;
  private readonly problem: Problem;
  private readonly readback: GPUBuffer;
  private quantum = 1;
  private startTime = 0;
  private until = 0;

  constructor(context: GpuContext, problem: Problem) {
    this.context = context;
    this.problem = problem;
    this.buffer = context.resources.buffer(4 * FIELDS.length);
    this.report = context.resources.filledBuffer(Uint32Array.of(NONE, NONE));
    this.readback = context.resources.readback(this.report.size + this.buffer.size);
    this.write({ exponent_mask: EXPONENT_MASK });
  }

  /** Writes fields that lie next to each other, given in their order. */
  write(values: Partial<Record<Field, number>>): void {
    const fields = Object.keys(values) as Field[];
    const words = new Uint32Array(fields.length);
    const views = { u32: words, f32: new Float32Array(words.buffer) };
    fields.forEach((field, i) => {
      views[CLOCK_FIELDS[field]][i] = values[field] as number;
    });
    this.context.submit();
    this.context.resources.write(this.buffer, 4 * FIELDS.indexOf(fields[0]), words);
  }

  start({ step, time }: Clock, lastStep: number, until: number): void {
    const unit = timeScale(this.problem);
    // A far-off or endless target must not make the quantum coarse.
    const span = Math.max(Math.min(until, Math.max(4 * time, 1024 * unit)), time, 1e-20 * unit);
    this.quantum = 2 ** (Math.ceil(Math.log2(span)) - WHOLE_BITS);
    this.startTime = time;
    this.until = Math.max(time, Math.min(until, 2 ** 31 * this.quantum));
    const [now, end] = [time, this.until].map((value) => value / this.quantum);
    this.write({
      time_whole: Math.floor(now),
      time_fraction: Math.floor((now % 1) * FRACTIONS),
      until_whole: Math.floor(end),
      until_fraction: Math.floor((end % 1) * FRACTIONS),
      quantum: this.quantum,
      quanta_per_unit: unit / this.quantum,
      step,
      last_step: lastStep,
      attempt: 0,
      retries: 0,
      broken_cell: NONE,
      cap: Math.min(1e30, capAt(this.problem.stepCaps, time).cap / unit),
      is_running: 0,
    });
  }

  /** The report of the attempt that is running, and what the clock says of it, in one read. */
  preview(): Promise<PendingStep> {
    const { context, buffer, report, readback } = this;
    context.submit((encoder) => encoder.copyBufferToBuffer(report, 0, readback, buffer.size, report.size));
    return context.read(buffer, readback, (bytes) => {
      const get = (field: Field): number => new Uint32Array(bytes)[FIELDS.indexOf(field)];
      const [failedCell, limit] = [...new Uint32Array(bytes, buffer.size, 2)].map((word) =>
        word === NONE ? Infinity : word,
      );
      const arrives = !this.problem.isSteady && get("reaches_until") === 1;
      const isLast = get("is_running") === 0 || get("step") + 1 >= get("last_step") || arrives;
      return { failedCell, limit, isLast };
    });
  }

  /** Puts this in the place of the report. */
  impose({ failedCell, limit }: StepResult): void {
    this.context.submit();
    const words = Uint32Array.from([failedCell, limit], (value) => Math.min(value, NONE));
    this.context.resources.write(this.report, 0, words);
  }

  status(): Promise<EngineStatus> {
    return this.context.read(this.buffer, this.readback, (bytes) => {
      const views = { u32: new Uint32Array(bytes), f32: new Float32Array(bytes) };
      const get = (field: Field): number => views[CLOCK_FIELDS[field]][FIELDS.indexOf(field)];
      const hasArrived =
        get("time_whole") === get("until_whole") && get("time_fraction") === get("until_fraction");
      const time = hasArrived
        ? this.until
        : (get("time_whole") + get("time_fraction") / FRACTIONS) * this.quantum;
      return {
        step: get("step"),
        time: this.problem.isSteady ? this.startTime : time,
        dt: get("last_dt") * timeScale(this.problem),
        nextDt: get("limit") * timeScale(this.problem),
        retries: get("retries"),
        redoneCell: get("redone_cell"),
        active: get("is_running") === 1,
        brokenCell: get("broken_cell") === NONE ? -1 : get("broken_cell"),
      };
    });
  }
}
