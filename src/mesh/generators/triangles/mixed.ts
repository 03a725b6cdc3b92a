import type { RawMesh } from "../../mesh.ts";
import { SHAPE_INDEX } from "../../shapes.ts";
import { nextEdge, previousEdge } from "./triangulation.ts";

/** Cells left per triangle after pairing, as measured on large meshes. */
export const MIXED_CELLS_PER_TRIANGLE = 0.65;

/**
 * Joins two triangles into a quad wherever they share the longest edge of both. The angles beside
 * a longest edge are acute, so every quad is convex.
 */
export function pairTriangles(mesh: RawMesh): RawMesh {
  const corners = mesh.cellNodes;
  const partners = findPartners(mesh);
  const cellShapes = new Uint8Array(corners.length / 3);
  const cellNodeStart = new Int32Array(cellShapes.length + 1);
  const cellNodes = new Int32Array(corners.length);
  let cellCount = 0;
  let filled = 0;
  for (let first = 0; first < corners.length; first += 3) {
    const partner = partners[first / 3];
    if (partner >= 0 && partner < first) continue;
    for (let edge = first; edge < first + 3; edge++) {
      cellNodes[filled++] = corners[edge];
      if (partner >= 0 && corners[edge] === corners[nextEdge(partner)]) {
        cellNodes[filled++] = corners[previousEdge(partner)];
      }
    }
    cellShapes[cellCount++] = partner < 0 ? SHAPE_INDEX.tri : SHAPE_INDEX.quad;
    cellNodeStart[cellCount] = filled;
  }
  return {
    ...mesh,
    cellShapes: cellShapes.slice(0, cellCount),
    cellNodeStart: cellNodeStart.slice(0, cellCount + 1),
    cellNodes: cellNodes.slice(0, filled),
  };
}

/** For each triangle, its partner's side of the shared edge, or -1. */
function findPartners({ nodes, cellNodes: corners }: RawMesh): Int32Array {
  const squaredLength = (edge: number): number => {
    const from = 2 * corners[edge];
    const to = 2 * corners[nextEdge(edge)];
    return (nodes[to] - nodes[from]) ** 2 + (nodes[to + 1] - nodes[from + 1]) ** 2;
  };
  const partners = new Int32Array(corners.length / 3).fill(-1);
  // The longest edges met so far, as a linked list for each node that they leave.
  const heads = new Int32Array(nodes.length / 2).fill(-1);
  const links = new Int32Array(corners.length);
  for (let first = 0; first < corners.length; first += 3) {
    let longest = first;
    for (let edge = first + 1; edge < first + 3; edge++)
      if (squaredLength(edge) > squaredLength(longest)) longest = edge;
    for (let other = heads[corners[nextEdge(longest)]]; other >= 0; other = links[other]) {
      if (corners[nextEdge(other)] !== corners[longest]) continue;
      partners[first / 3] = other;
      partners[Math.floor(other / 3)] = longest;
    }
    links[longest] = heads[corners[longest]];
    heads[corners[longest]] = longest;
  }
  return partners;
}
