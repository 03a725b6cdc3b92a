import Constrainautor from "@kninnug/constrainautor";
import Delaunator from "delaunator";
import { boxContains } from "../box.ts";
import { coarseToFine, delaunayTetrahedra } from "../tets/delaunay.ts";
import { edgesByNode, flipToDelaunay, nextEdge, previousEdge } from "../triangles/triangulation.ts";
import type { MasterNodes } from "./master-nodes.ts";

/**
 * Copies of nodes form rectangles, whose diagonals tie under Delaunay's rule. A slight shear, which is exact
 * on the grid, decides every copy of a tie alike.
 */
const SHEAR = 2 ** -8;

/**
 * The corners of the positively oriented Delaunay cells. Where the nodes repeat, so do the cells. `earlier` are those
 * from before the nodes last moved: a few flips then mend triangles, and give what a fresh start would.
 */
export function joinNodes(nodes: MasterNodes, earlier?: Int32Array): Int32Array {
  const { axes, points } = nodes;
  const dimension = axes.length;
  const sheared = points.slice();
  for (let at = 0; at < points.length; at++) {
    for (let axis = (at % dimension) + 1, step = 1; axis < dimension; axis++, step++)
      sheared[at] += (axis + step - 1) * SHEAR * points[at + step];
  }
  // The walls of a notch go on through the mesh, as edges that flips would not keep.
  if (dimension === 2 && earlier && !nodes.cutout)
    return sortTriangles(flipToDelaunay(sheared, earlier), points.length / 2);
  const lengths = axes.map(({ walls }) => walls[walls.length - 1]);
  if (dimension === 2) return joinTriangles(nodes, sheared, Math.max(...lengths));
  return delaunayTetrahedra(sheared, coarseToFine(points.length / 3), lengths).cellNodes();
}

function joinTriangles(nodes: MasterNodes, sheared: Float64Array, size: number): Int32Array {
  const { points, cutout } = nodes;
  // A frame keeps the walls' collinear nodes off the convex hull.
  const framed = new Float64Array(points.length + 8);
  framed.set(sheared);
  framed.set([-size, -size, 2 * size, -size, 2 * size, 2 * size, -size, 2 * size], points.length);
  const delaunay = new Delaunator(framed);
  const constrainer = new Constrainautor(delaunay);
  for (const [from, to] of wallEdges(nodes)) constrainer.constrainOne(from, to);
  const { triangles } = delaunay;
  const corners: number[] = [];
  for (let first = 0; first < triangles.length; first += 3) {
    const a = triangles[first];
    const b = triangles[first + 1];
    const c = triangles[first + 2];
    if (2 * Math.max(a, b, c) >= points.length) continue;
    const mean = (axis: number): number =>
      (points[2 * a + axis] + points[2 * b + axis] + points[2 * c + axis]) / 3;
    // Delaunator's triangles run clockwise.
    if (!(cutout && boxContains(cutout, [mean(0), mean(1)]))) corners.push(a, c, b);
  }
  return sortTriangles(corners, points.length / 2);
}

/** Sums over cells round by their order, which must not depend on the library's version. */
function sortTriangles(corners: ArrayLike<number>, nodeCount: number): Int32Array {
  const { starts, edges } = edgesByNode(corners, nodeCount);
  const sorted = new Int32Array(corners.length);
  for (let node = 0, end = 0; node < nodeCount; node++) {
    for (let i = starts[node], first = end; i < starts[node + 1]; i++) {
      const second = corners[nextEdge(edges[i])];
      const third = corners[previousEdge(edges[i])];
      if (second < node || third < node) continue;
      let at = end;
      for (; at > first && sorted[at - 2] > second; at -= 3) {
        sorted[at + 1] = sorted[at - 2];
        sorted[at + 2] = sorted[at - 1];
      }
      sorted[end] = node;
      sorted[at + 1] = second;
      sorted[at + 2] = third;
      end += 3;
    }
  }
  return sorted;
}

/** Each node on a wall's line, with the next. One that spans a notch does no harm. */
function wallEdges({ axes, points, pinned }: MasterNodes): number[][] {
  const all = Array.from({ length: points.length / 2 }, (_, node) => node);
  return axes.flatMap(({ walls }, axis) =>
    walls.flatMap((wall) => {
      const chain = all
        .filter((node) => pinned[2 * node + axis] && points[2 * node + axis] === wall)
        .sort((a, b) => points[2 * a + 1 - axis] - points[2 * b + 1 - axis]);
      return chain.slice(1).map((node, index) => [chain[index], node]);
    }),
  );
}
