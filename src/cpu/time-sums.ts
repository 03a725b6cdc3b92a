import type { Equations } from "../physics/index.ts";

/** Adds a step of size `dt` to the time sums. In f64 there is no need to keep what rounding drops. */
export function addStep(
  { width, toPrimitive }: Equations,
  sums: Float64Array,
  ends: Float64Array[],
  dt: number,
): void {
  const primitive = new Float64Array(width);
  for (const state of ends) {
    for (let start = 0; 2 * start < sums.length; start += width) {
      toPrimitive(state, start, primitive);
      for (let i = 0; i < width; i++) sums[2 * start + i] += 0.5 * dt * primitive[i];
    }
  }
}
