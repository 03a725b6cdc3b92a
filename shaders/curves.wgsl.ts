import type { Curve } from "../src/expression/curve.ts";
import type { Binding } from "./bindings.wgsl.ts";

/** A binary search for the last row that is not past `x`, among `count` rows from `first`. */
export const INTERPOLATE = /* wgsl */ `
fn interpolate(first: u32, count: u32, x: f32) -> f32 {
  var low = first;
  for (var left = count; left > 1u; left -= left / 2u) {
    let middle = low + left / 2u;
    if (bitcast<f32>(load_curves(middle).x) <= x) { low = middle; }
  }
  let row = bitcast<vec4f>(load_curves(low));
  if (x <= row.x || row.z <= row.x) { return row.y; }
  return row.y + (x - row.x) / (row.z - row.x) * (row.w - row.y);
}`;

/** The tables of one kernel, one after another. A row's texel holds it and the next, or at the end itself twice. */
export class CurveTexels {
  private readonly firsts = new Map<Curve, number>();
  private count = 0;

  /** The WGSL for a curve's value at `x`. */
  valueAt(curve: Curve, x: string): string {
    if (!this.firsts.has(curve)) {
      this.firsts.set(curve, this.count);
      this.count += curve.xs.length;
    }
    return `interpolate(${this.firsts.get(curve)}u, ${curve.xs.length}u, ${x})`;
  }

  bindings(): Record<string, Binding> {
    if (this.count === 0) return {};
    const floats = new Float32Array(4 * this.count);
    for (const [{ xs, ys }, first] of this.firsts) {
      for (let row = 0; row < xs.length; row++) {
        const next = Math.min(row + 1, xs.length - 1);
        floats.set([xs[row], ys[row], xs[next], ys[next]], 4 * (first + row));
      }
    }
    return { curves: { texels: new Uint32Array(floats.buffer) } };
  }
}
