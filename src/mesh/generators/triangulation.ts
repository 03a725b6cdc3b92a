/** Anticlockwise triangles. Edge `3t + k` runs from corner `k` of triangle `t` to its next corner. */
export interface Triangulation {
  /** In units of h. The first `fixedCount` points are on the boundary and stay put. */
  points: Float64Array;
  fixedCount: number;
  corners: Int32Array;
  /** The same edge in the neighbour, or -1. */
  twins: Int32Array;
}

/** Keeps rounding error from deciding a flip. */
const TIE = 1e-6;

export function nextEdge(edge: number): number {
  return edge % 3 === 2 ? edge - 2 : edge + 1;
}

export function previousEdge(edge: number): number {
  return edge % 3 === 0 ? edge + 2 : edge - 1;
}

/** How many more triangles each node has than equilateral ones would fit round it. */
export function countSurplus({ points, fixedCount, corners }: Triangulation): Float32Array {
  const surplus = new Float32Array(points.length / 2).fill(-6, fixedCount);
  for (let edge = 0; edge < corners.length; edge++) {
    const node = corners[edge];
    surplus[node]++;
    if (node >= fixedCount) continue;
    const angle =
      Math.PI / 2 - Math.atan(cotangent(points, node, corners[nextEdge(edge)], corners[previousEdge(edge)]));
    surplus[node] -= angle / (Math.PI / 3);
  }
  return surplus;
}

/**
 * One pass of edge flips. With no `bias` these are Delaunay's: an edge goes if the angles that face it
 * add up to more than π. The bias favours flips that lower the sum of squared surpluses.
 */
export function flipEdges(
  { points, corners, twins }: Triangulation,
  surplus: Float32Array,
  bias: number,
): void {
  for (let edge = 0; edge < twins.length; edge++) {
    const twin = twins[edge];
    if (twin < edge) continue;
    const before = previousEdge(edge);
    const twinBefore = previousEdge(twin);
    const from = corners[edge];
    const to = corners[twin];
    const left = corners[before];
    const right = corners[twinBefore];
    const gain = surplus[from] + surplus[to] - surplus[left] - surplus[right] - 2;
    if (cotangent(points, left, from, to) + cotangent(points, right, to, from) > bias * gain - TIE) continue;
    if (doubleArea(points, from, right, left) < TIE || doubleArea(points, to, left, right) < TIE) continue;
    corners[edge] = right;
    corners[twin] = left;
    link(twins, edge, twins[twinBefore]);
    link(twins, twin, twins[before]);
    link(twins, before, twinBefore);
    surplus[from]--;
    surplus[to]--;
    surplus[left]++;
    surplus[right]++;
  }
}

function link(twins: Int32Array, edge: number, twin: number): void {
  twins[edge] = twin;
  if (twin >= 0) twins[twin] = edge;
}

function doubleArea(points: Float64Array, a: number, b: number, c: number): number {
  return (
    (points[2 * b] - points[2 * a]) * (points[2 * c + 1] - points[2 * a + 1]) -
    (points[2 * b + 1] - points[2 * a + 1]) * (points[2 * c] - points[2 * a])
  );
}

/** Of the angle at `a`. */
function cotangent(points: Float64Array, a: number, b: number, c: number): number {
  const bX = points[2 * b] - points[2 * a];
  const bY = points[2 * b + 1] - points[2 * a + 1];
  const cX = points[2 * c] - points[2 * a];
  const cY = points[2 * c + 1] - points[2 * a + 1];
  return (bX * cX + bY * cY) / (bX * cY - bY * cX);
}
