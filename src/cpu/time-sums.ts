import type { Equations } from "../physics/index.ts";
import { stateReader } from "../physics/index.ts";

/** Adds a step of size `dt` to the time sums. In f64 there is no need to keep what rounding drops. */
export function addStep(
  { width, library }: Equations,
  sums: Float64Array,
  ends: Float64Array[],
  dt: number,
): void {
  const [primitives, stateOf] = [library.f64("primitives"), stateReader({ width })];
  for (const state of ends) {
    for (let start = 0; 2 * start < sums.length; start += width) {
      const primitive = primitives(stateOf(state, start / width));
      for (let i = 0; i < width; i++) sums[2 * start + i] += 0.5 * dt * primitive[i];
    }
  }
}
