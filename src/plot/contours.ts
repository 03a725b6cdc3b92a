import type { Section } from "./section.ts";

export type SegmentVisitor = (x0: number, y0: number, x1: number, y1: number) => void;

/**
 * Visits the pieces of the level lines of values given at a section's points, which lie at `positions`.
 * The values are linear along each edge; `levels` ascend.
 */
export function forEachContourSegment(
  { polygonStart, polygonPoints }: Section,
  positions: Float64Array,
  values: Float64Array,
  levels: readonly number[],
  visit: SegmentVisitor,
): void {
  for (let polygon = 0; polygon + 1 < polygonStart.length; polygon++) {
    const [first, end] = [polygonStart[polygon], polygonStart[polygon + 1]];
    let low = Infinity;
    let high = -Infinity;
    for (let corner = first; corner < end; corner++) {
      low = Math.min(low, values[polygonPoints[corner]]);
      high = Math.max(high, values[polygonPoints[corner]]);
    }
    for (const level of levels) {
      if (level >= high) break;
      if (level < low) continue;
      const ends: number[] = [];
      for (let corner = first, previous = end - 1; corner < end; previous = corner++) {
        const [from, to] = [polygonPoints[previous], polygonPoints[corner]];
        if (values[from] > level === values[to] > level) continue;
        const fraction = (level - values[from]) / (values[to] - values[from]);
        for (const axis of [0, 1]) {
          ends.push((1 - fraction) * positions[2 * from + axis] + fraction * positions[2 * to + axis]);
        }
      }
      for (let k = 0; k < ends.length; k += 4) visit(ends[k], ends[k + 1], ends[k + 2], ends[k + 3]);
    }
  }
}
