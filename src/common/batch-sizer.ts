/** Sizes batches of steps to take about so long, from how long the last took. */
export class BatchSizer {
  size = 1;

  observe(steps: number, seconds: number, wantedSeconds: number): void {
    // The first batches may be slow to compile or too quick to time, so the size grows by steps.
    this.size = Math.max(1, Math.min(Math.floor((steps * wantedSeconds) / (seconds + 1e-6)), 4 * this.size));
  }
}
