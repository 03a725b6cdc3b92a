import { type Box, boxLengths } from "./box.ts";
import type { Random } from "./random.ts";

/** How far a cut may stray from the middle, and a point from its piece's centre, as shares of the length. */
const CUT_SPREAD = 0.3;
const POINT_SPREAD = 0.3;
/** Keeps rounding error from choosing between equal sides. */
const CLEARLY_LONGER = 1 + 1e-6;

/**
 * Cuts the box at random, again and again, into `count` pieces of equal size and puts a point in each.
 * The points follow no lattice, yet their density is even at every scale, which smoothing could only
 * achieve in very many sweeps. Successive points are near each other, which suits the cache.
 */
export function scatterPoints(box: Box, count: number, random: Random): Float64Array {
  const dimension = box.length;
  const points = new Float64Array(count * dimension);
  const low = Float64Array.from(box, (range) => range[0]);
  const lengths = Float64Array.from(boxLengths(box));
  let filled = 0;

  function fill(pieces: number): void {
    if (pieces === 1) {
      for (let axis = 0; axis < dimension; axis++) {
        points[filled++] = low[axis] + lengths[axis] * (0.5 + POINT_SPREAD * (random() - 0.5));
      }
      return;
    }
    let axis = 0;
    for (let other = 1; other < dimension; other++)
      if (lengths[other] > CLEARLY_LONGER * lengths[axis]) axis = other;
    const start = low[axis];
    const length = lengths[axis];
    const before = Math.round(pieces * (0.5 + CUT_SPREAD * (random() - 0.5)));
    lengths[axis] = (length * before) / pieces;
    fill(before);
    low[axis] = start + lengths[axis];
    lengths[axis] = length - lengths[axis];
    fill(pieces - before);
    low[axis] = start;
    lengths[axis] = length;
  }

  if (count > 0) fill(count);
  return points;
}

/** The points for which `keep` holds. */
export function filterPoints(
  points: Float64Array,
  dimension: number,
  keep: (point: number[]) => boolean,
): Float64Array {
  const kept = new Float64Array(points.length);
  const point = new Array<number>(dimension);
  let filled = 0;
  for (let start = 0; start < points.length; start += dimension) {
    for (let axis = 0; axis < dimension; axis++) point[axis] = points[start + axis];
    if (!keep(point)) continue;
    for (let axis = 0; axis < dimension; axis++) kept[filled++] = point[axis];
  }
  return kept.subarray(0, filled);
}
