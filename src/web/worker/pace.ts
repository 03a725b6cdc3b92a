import { BatchSizer } from "../../common/batch-sizer.ts";

/** Each second of drawing must be earned by this many of stepping. */
const STEPPING_PER_DRAWING = 15;
/** A batch ends with a wait for the device, so it is no shorter than a frame; and a pause must not wait long for it. */
const BATCH_SECONDS = { least: 1 / 30, most: 0.1 };
/** The rate that is shown forgets the past over about this long. */
const SMOOTHING_SECONDS = 1;

/** Shares a running case's time between stepping and drawing. */
export class Pace {
  /** The steps to take before the next look at the page's wishes. */
  readonly batch = new BatchSizer();
  drawingSeconds = 0;
  private owedSeconds = 0;
  private readonly recent = { steps: 0, seconds: 0 };

  get stepsPerSecond(): number {
    return this.recent.steps / this.recent.seconds || 0;
  }

  get isFrameDue(): boolean {
    return this.owedSeconds <= 0;
  }

  noteSteps(steps: number, seconds: number): void {
    const kept = Math.exp(-seconds / SMOOTHING_SECONDS);
    this.recent.steps = kept * this.recent.steps + steps;
    this.recent.seconds = kept * this.recent.seconds + seconds;
    this.owedSeconds = Math.max(0, this.owedSeconds - seconds);
    const wanted = Math.min(BATCH_SECONDS.most, Math.max(BATCH_SECONDS.least, this.owedSeconds));
    this.batch.observe(steps, seconds, wanted);
  }

  noteFrame(seconds: number): void {
    this.drawingSeconds += seconds;
    this.owedSeconds += STEPPING_PER_DRAWING * seconds;
  }
}
