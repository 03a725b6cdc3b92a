import type { Section } from "./section.ts";

type Polygons = Pick<Section, "points" | "polygonStart" | "polygonPoints">;

/** Where two finer polygons face one edge: its ends, and their point between them. */
export type HangingPoint = [a: number, b: number, middle: number];

/** How far from an edge's middle, as a share of its length, a point still hangs on it: edges near a curve bend. */
const HANGING_TOLERANCE = 0.1;

/** Visits each edge of a section once. An edge with a polygon on one side only is on the outline. */
export function forEachEdge(
  section: Polygons,
  visit: (a: number, b: number, outline: boolean) => void,
): void {
  const keyOf = (a: number, b: number): number => Math.min(a, b) * section.points.length + Math.max(a, b);
  const [whole, halves] = [new Set<number>(), new Set<number>()];
  for (const [a, b, middle] of hangingPoints(section)) {
    whole.add(keyOf(a, b));
    halves.add(keyOf(a, middle)).add(keyOf(b, middle));
  }
  forEachSide(section, (a, b, isLone) => {
    if (!isLone || !whole.has(keyOf(a, b))) visit(a, b, isLone && !halves.has(keyOf(a, b)));
  });
}

export function hangingPoints(section: Polygons): HangingPoint[] {
  const { points } = section;
  const lone = new Map<number, number[]>();
  const link = (from: number, to: number): unknown => lone.set(from, [...(lone.get(from) ?? []), to]);
  forEachSide(section, (a, b, isLone) => isLone && link(a, b) && link(b, a));
  const isMidway = (a: number, b: number, middle: number): boolean => {
    const [[ax, ay], [bx, by], [x, y]] = [a, b, middle].map((at) => points.subarray(2 * at, 2 * at + 2));
    return (
      Math.hypot(x - (ax + bx) / 2, y - (ay + by) / 2) < HANGING_TOLERANCE * Math.hypot(bx - ax, by - ay)
    );
  };
  return [...lone].flatMap(([middle, ends]) =>
    ends.flatMap((a) =>
      ends
        .filter((b) => a < b && lone.get(a)?.includes(b) && isMidway(a, b, middle))
        .map((b): HangingPoint => [a, b, middle]),
    ),
  );
}

/** Visits each pair of neighbouring points once, and tells whether only one polygon has it. */
function forEachSide(section: Polygons, visit: (a: number, b: number, isLone: boolean) => void): void {
  const { polygonStart, polygonPoints } = section;
  // The edges of polygons, in one linked list for each lower end.
  const heads = new Int32Array(section.points.length / 2).fill(-1);
  const links = new Int32Array(polygonPoints.length);
  const upperEnds = new Int32Array(polygonPoints.length);
  const shared = new Uint8Array(polygonPoints.length);
  for (let polygon = 0; polygon + 1 < polygonStart.length; polygon++) {
    const end = polygonStart[polygon + 1];
    for (let corner = polygonStart[polygon], previous = end - 1; corner < end; previous = corner++) {
      const lower = Math.min(polygonPoints[previous], polygonPoints[corner]);
      upperEnds[corner] = Math.max(polygonPoints[previous], polygonPoints[corner]);
      let edge = heads[lower];
      while (edge >= 0 && upperEnds[edge] !== upperEnds[corner]) edge = links[edge];
      if (edge >= 0) shared[edge] = 1;
      else [links[corner], heads[lower]] = [heads[lower], corner];
    }
  }
  heads.forEach((head, lower) => {
    for (let edge = head; edge >= 0; edge = links[edge]) visit(lower, upperEnds[edge], !shared[edge]);
  });
}
