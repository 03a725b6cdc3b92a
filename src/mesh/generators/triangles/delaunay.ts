import Constrainautor from "@kninnug/constrainautor";
import Delaunator from "delaunator";
import { boxLengths } from "../box.ts";
import type { Outline } from "../outline.ts";
import { nextEdge, type Triangulation } from "./triangulation.ts";

type Delaunay = Delaunator<Float64Array>;

/** The constrained Delaunay triangles inside the outline. `points` start with its nodes, in units of h from its lower bounds. */
export function delaunayTriangles(points: Float64Array, outline: Outline, h: number): Triangulation {
  // A frame keeps the outline's collinear nodes off the convex hull.
  const [width, height] = boxLengths(outline.bounds).map((length) => length / h);
  const gap = Math.max(width, height);
  const framed = new Float64Array(points.length + 8);
  framed.set(points);
  framed.set([-gap, -gap, width + gap, -gap, width + gap, height + gap, -gap, height + gap], points.length);
  const delaunay = new Delaunator(framed);
  const constrainer = new Constrainautor(delaunay);
  for (const pairs of outline.edges.values()) {
    for (let end = 0; end < pairs.length; end += 2) constrainer.constrainOne(pairs[end], pairs[end + 1]);
  }
  const { numbers, count } = numberInnerCells(delaunay, points.length / 2, outline);
  return { points, fixedCount: outline.nodes.length / 2, ...renumber(delaunay, numbers, count) };
}

/** Numbers the triangles inside the outline by their last node, which suits the cache. The rest get -1. */
function numberInnerCells(
  { triangles }: Delaunay,
  nodeCount: number,
  outline: Outline,
): { numbers: Int32Array; count: number } {
  const isInside = outline.interior(0);
  const centroid = (cell: number): number[] =>
    [0, 1].map((axis) =>
      triangles
        .subarray(3 * cell, 3 * cell + 3)
        .reduce((total, node) => total + outline.nodes[2 * node + axis] / 3, 0),
    );
  const starts = new Int32Array(nodeCount + 1);
  const numbers = new Int32Array(triangles.length / 3).fill(-1);
  for (let cell = 0; cell < numbers.length; cell++) {
    const last = Math.max(triangles[3 * cell], triangles[3 * cell + 1], triangles[3 * cell + 2]);
    if (last >= nodeCount || (2 * last < outline.nodes.length && !isInside(centroid(cell)))) continue;
    numbers[cell] = last;
    starts[last + 1]++;
  }
  for (let node = 0; node < nodeCount; node++) starts[node + 1] += starts[node];
  return { numbers: numbers.map((last) => (last < 0 ? -1 : starts[last]++)), count: starts[nodeCount] };
}

function renumber(
  { triangles, halfedges }: Delaunay,
  numbers: Int32Array,
  count: number,
): Pick<Triangulation, "corners" | "twins"> {
  const corners = new Int32Array(3 * count);
  const twins = new Int32Array(3 * count);
  // Delaunator's triangles run clockwise: reversing the corners turns its edges 0, 1, 2 into 1, 0, 2.
  const moved = (edge: number): number => {
    const cell = numbers[Math.floor(edge / 3)];
    return cell < 0 ? -1 : 3 * cell + ((4 - (edge % 3)) % 3);
  };
  for (let edge = 0; edge < triangles.length; edge++) {
    const target = moved(edge);
    if (target < 0) continue;
    corners[target] = triangles[nextEdge(edge)];
    twins[target] = moved(halfedges[edge]);
  }
  return { corners, twins };
}
