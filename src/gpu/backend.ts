import { EngineBackend } from "../engine/engine-backend.ts";
import type { GpuEngine } from "./engine.ts";

/** The GPU back end, with what the benchmark asks of it. */
export class GpuBackend extends EngineBackend<GpuEngine> {
  get bytesPerCellStage(): number {
    return this.engine.bytesPerCellStage;
  }

  get compileSeconds(): number {
    return this.engine.compileSeconds;
  }

  /** Takes this many steps, and gives each kernel's seconds per step. */
  async profile(steps: number): Promise<Record<string, number>> {
    this.engine.start(this.clock, this.clock.step + steps, Infinity);
    const seconds = await this.engine.profile(steps);
    const { step, time } = await this.engine.status();
    this.clock = { step, time };
    return seconds;
  }
}
