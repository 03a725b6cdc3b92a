import type { Range } from "../common/algebra.ts";
import { rangeOf } from "../common/algebra.ts";

export function unionOf(ranges: readonly Range[]): Range {
  return [Math.min(...ranges.map(([low]) => low)), Math.max(...ranges.map(([, high]) => high))];
}

/** A field whose range is within this fraction of its size is uniform, to the rounding of f32. */
export const UNIFORM_RANGE = 2e-6;

/** Opens up an empty range, or one that is constant to rounding, so that it can be an axis. */
export function widened([low, high]: Range, rounding = 1e-12): Range {
  if (low > high) return [0, 1];
  const size = Math.max(Math.abs(low), Math.abs(high));
  if (high - low > rounding * size) return [low, high];
  const margin = 0.1 * size || 1;
  return [low - margin, high + margin];
}

/** The range of each coordinate of interleaved points. */
export function boundsOf(points: Float64Array, dimension: number): Range[] {
  return Array.from({ length: dimension }, (_, axis) => rangeOf(points, axis, dimension));
}

/** The roundest number close to the middle, since the nodes of a ball stop just short of its poles. */
export function middleOf([low, high]: Range): number {
  const middle = (low + high) / 2;
  const candidates = [
    0,
    ...Array.from({ length: 15 }, (_, digits) => Number(middle.toPrecision(digits + 1))),
  ];
  return candidates.find((value) => Math.abs(value - middle) <= 5e-4 * (high - low)) ?? middle;
}

/** The range of the values that a scale can show. */
export const showableRange = (values: Float64Array, logarithmic = false): Range =>
  rangeOf(logarithmic ? values.filter((value) => value > 0) : values);

/** The part of a range that lies within another, or all of that one. It is empty if its ends are not in order. */
export const clipped = (part: Range | undefined, whole: Range): Range =>
  part ? [Math.max(part[0], whole[0]), Math.min(part[1], whole[1])] : whole;
