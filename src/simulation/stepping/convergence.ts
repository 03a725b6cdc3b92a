import type { Checkpoint } from "../results/checkpoint.ts";

/** In solver units. A residual that never rose above this is rounding: the flow was steady from the start. */
const ROUNDING = { gpu: 1e-7, cpu: 1e-14 };

/** The residual of a steady run, and its peak over the history's lasting rows. */
export class Convergence {
  readonly residual: Checkpoint["residual"];
  private readonly rounding: number;

  constructor(residual: Checkpoint["residual"], backend: "gpu" | "cpu") {
    this.residual = { ...residual };
    this.rounding = ROUNDING[backend];
  }

  notePeak(): void {
    this.residual.peak = Math.max(this.residual.peak, this.residual.last);
  }

  /** Before the first step nothing has fallen yet. */
  relative(step: number): number {
    if (step === 0) return 1;
    const peak = Math.max(this.residual.peak, this.residual.last);
    return peak > this.rounding ? this.residual.last / peak : 0;
  }
}
