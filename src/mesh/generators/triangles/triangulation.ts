import { incircle } from "robust-predicates";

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
    flip(corners, twins, edge);
    surplus[from]--;
    surplus[to]--;
    surplus[left]++;
    surplus[right]++;
  }
}

/** Turns an edge into the other diagonal of its two triangles. */
function flip(corners: Int32Array, twins: Int32Array, edge: number): void {
  const twin = twins[edge];
  const before = previousEdge(edge);
  const twinBefore = previousEdge(twin);
  corners[edge] = corners[twinBefore];
  corners[twin] = corners[before];
  link(twins, edge, twins[twinBefore]);
  link(twins, twin, twins[before]);
  link(twins, before, twinBefore);
}

/** The edges that leave node n are `edges[starts[n] .. starts[n + 1])`. */
export function edgesByNode(
  corners: ArrayLike<number>,
  nodeCount: number,
): { starts: Int32Array; edges: Int32Array } {
  const starts = new Int32Array(nodeCount + 1);
  const edges = new Int32Array(corners.length);
  for (let edge = 0; edge < edges.length; edge++) starts[corners[edge]]++;
  for (let node = 0; node < nodeCount; node++) starts[node + 1] += starts[node];
  for (let edge = 0; edge < edges.length; edge++) edges[--starts[corners[edge]]] = edge;
  return { starts, edges };
}

function findTwins(corners: Int32Array, nodeCount: number): Int32Array {
  const { starts, edges } = edgesByNode(corners, nodeCount);
  const twins = new Int32Array(corners.length).fill(-1);
  for (let edge = 0; edge < corners.length; edge++) {
    const to = corners[nextEdge(edge)];
    for (let i = starts[to]; twins[edge] < 0 && i < starts[to + 1]; i++)
      if (corners[nextEdge(edges[i])] === corners[edge]) link(twins, edge, edges[i]);
  }
  return twins;
}

/** Lawson's flips: the Delaunay triangles of the region that these fill. */
export function flipToDelaunay(p: Float64Array, triangles: Int32Array): Int32Array {
  const corners = triangles.slice();
  const twins = findTwins(corners, p.length / 2);
  const doubtful: number[] = [];
  for (let first = 0; first < corners.length; first++) {
    if (twins[first] > first) doubtful.push(first);
    while (doubtful.length > 0) {
      const edge = doubtful.pop() as number;
      const twin = twins[edge];
      if (twin < 0) continue;
      const a = 2 * corners[edge];
      const b = 2 * corners[twin];
      const c = 2 * corners[previousEdge(edge)];
      const d = 2 * corners[previousEdge(twin)];
      if (incircle(p[a], p[a + 1], p[b], p[b + 1], p[c], p[c + 1], p[d], p[d + 1]) <= 0) continue;
      flip(corners, twins, edge);
      doubtful.push(edge, twin, nextEdge(edge), nextEdge(twin));
    }
  }
  return corners;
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
