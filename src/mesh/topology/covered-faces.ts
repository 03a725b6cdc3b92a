import { faceAreaVector, localCorners } from "../geometry/geometry.ts";
import type { Surface } from "../geometry/surface.ts";
import type { Mesh } from "../mesh.ts";
import { cellHolds } from "../search/locate.ts";
import { SHAPES } from "../shapes.ts";

/** A face is tested this fraction of the way from its centre to its cell's. */
const DEPTH = 1e-3;

/**
 * For each face of the surface, another cell that covers the gas just inside it, or -1. Where neighbours are sound,
 * a region that is covered twice is bounded by such faces, so no other pairs of cells need testing.
 */
export function coveringCells(mesh: Mesh, { sides, centres, tree }: Surface): Int32Array {
  const { dimension, nodes, cellNodes, cellNodeStart, cellCentroids, sideCells } = mesh;
  const covering = new Int32Array(sides.length).fill(-1);
  const box = new Float64Array(6);
  const point = new Float64Array(dimension);
  let cell = 0;
  const test = (face: number): void => {
    const own = sideCells[sides[face]];
    if (own === cell || covering[face] >= 0) return;
    for (let axis = 0; axis < dimension; axis++) {
      const x = centres[3 * face + axis];
      point[axis] = x + DEPTH * (cellCentroids[dimension * own + axis] - x);
      if (point[axis] < box[axis] || point[axis] > box[axis + 3]) return;
    }
    if (isWithinPlanes(mesh, cell, point) && cellHolds(mesh, cell, point)) covering[face] = cell;
  };
  for (; cell < mesh.cellCount; cell++) {
    for (let axis = 0; axis < dimension; axis++) {
      let least = Infinity;
      let most = -Infinity;
      for (let at = cellNodeStart[cell]; at < cellNodeStart[cell + 1]; at++) {
        const x = nodes[dimension * cellNodes[at] + axis];
        if (x < least) least = x;
        if (x > most) most = x;
      }
      box[axis] = least;
      box[axis + 3] = most;
    }
    tree.forEachMeeting(box, test);
  }
  return covering;
}

const corners = new Float64Array(24);
const normal = new Float64Array(3);

/** A quick test that takes each face as its mean plane. */
function isWithinPlanes(mesh: Mesh, cell: number, point: Float64Array): boolean {
  const { dimension } = mesh;
  const origin = dimension * mesh.cellNodes[mesh.cellNodeStart[cell]];
  localCorners(mesh, cell, corners);
  for (const face of SHAPES[mesh.cellShapes[cell]].faces) {
    const area = faceAreaVector(corners, face, normal);
    let height = 0;
    for (let axis = 0; axis < dimension; axis++) {
      let sum = 0;
      for (const corner of face) sum += corners[dimension * corner + axis];
      height += normal[axis] * (point[axis] - mesh.nodes[origin + axis] - sum / face.length);
    }
    if (height > 1e-9 * area * mesh.cellDiameters[cell]) return false;
  }
  return true;
}
