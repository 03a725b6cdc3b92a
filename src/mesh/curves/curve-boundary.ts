import type { RawMesh } from "../mesh.ts";
import { DisplacementList, partsOf } from "./displacement.ts";
import { latticeOf } from "./lattice.ts";

/** By dimension. An even degree follows a smooth shape's volume one order better than its points. */
const DEGREES = { 2: 6, 3: 4 };

/**
 * Curves the faces in a generated mesh's groups. `trueAt` takes any point of a straight face to the true boundary, where
 * `nodes` has the mesh's own nodes.
 */
export function curveBoundary(
  mesh: RawMesh,
  trueAt: (point: number[]) => number[],
  nodes = mesh.nodes,
): RawMesh {
  const { dimension, groups } = mesh;
  const list = new DisplacementList(nodes, dimension);
  const axes = [0, 1, 2].slice(0, dimension);
  const add = (corners: number[]): void => {
    const { positions } = latticeOf(corners.length, DEGREES[dimension]);
    const along = (position: number[], axis: number): number => {
      // From the first corner, so that a coordinate that all corners share stays exact.
      const origin = mesh.nodes[corners[0] * dimension + axis];
      return corners.reduce(
        (x, node, i) => x + position[i] * (mesh.nodes[node * dimension + axis] - origin),
        origin,
      );
    };
    list.add(corners, DEGREES[dimension], (node) => trueAt(axes.map((axis) => along(positions[node], axis))));
  };
  for (const { faceNodeStart, faceNodes } of groups) {
    for (let face = 0; face + 1 < faceNodeStart.length; face++)
      partsOf(inTurn(mesh, [...faceNodes.subarray(faceNodeStart[face], faceNodeStart[face + 1])])).forEach(
        add,
      );
  }
  return { ...mesh, nodes, displacements: list.displacements };
}

/** A group lists a face's corners in any order. A generated quadrilateral is a rectangle, so its diagonal is longest. */
function inTurn({ nodes }: RawMesh, corners: number[]): number[] {
  if (corners.length < 4) return corners;
  const gap = (node: number): number =>
    Math.hypot(...[0, 1, 2].map((axis) => nodes[3 * node + axis] - nodes[3 * corners[0] + axis]));
  const [first, next, last, opposite] = corners.toSorted((a, b) => gap(a) - gap(b));
  return [first, next, opposite, last];
}
