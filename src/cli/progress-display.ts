import { SingleBar } from "cli-progress";
import { formatCount, formatNumber } from "../common/format.ts";
import type { Progress } from "../simulation/stepping/progress.ts";
import { formatDuration } from "./report.ts";

/** Plain lines start this far apart, and thin out in a long run so that its log stays short. */
const LINE_SECONDS = { least: 5, most: 300, fractionOfElapsed: 0.1 };

/** Progress on stderr: a bar on a terminal, and an occasional plain line anywhere else. */
export class ProgressDisplay {
  private began: number | undefined;
  private bar: SingleBar | undefined;
  private nextLineAt = LINE_SECONDS.least;

  show(progress: Progress): void {
    const text = describe(progress);
    if (process.stderr.isTTY && process.env.TERM !== "dumb") {
      if (!this.bar) {
        // With `linewrap` the bar is cut to the width, and the terminal's modes are left alone.
        this.bar = new SingleBar({
          format: "[{bar}] {text}",
          barsize: 16,
          clearOnComplete: true,
          linewrap: true,
        });
        this.bar.start(1, progress.fraction, { text });
      }
      this.bar.update(progress.fraction, { text });
      return;
    }
    this.began ??= performance.now();
    const elapsed = (performance.now() - this.began) / 1000;
    if (elapsed < this.nextLineAt) return;
    const { least, most, fractionOfElapsed } = LINE_SECONDS;
    this.nextLineAt = elapsed + Math.min(most, Math.max(least, fractionOfElapsed * elapsed));
    this.print(text);
  }

  /** Prints a line in the bar's place; the bar comes back with the next progress. */
  print(line: string): void {
    this.clear();
    process.stderr.write(`${line}\n`);
  }

  clear(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}

function describe({ fraction, time, step, residual, stepsPerSecond, secondsLeft }: Progress): string {
  const parts = [
    `${Math.floor(100 * fraction)}%`,
    residual === undefined ? `t = ${formatNumber(time)}` : `residual ${residual.toExponential(1)}`,
    `step ${formatCount(step)}`,
    `${formatNumber(stepsPerSecond, 3)} steps/s`,
  ];
  if (Number.isFinite(secondsLeft)) parts.push(`${formatDuration(secondsLeft)} left`);
  return parts.join("  ");
}
