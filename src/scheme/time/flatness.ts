import { faceAreaVector, localCorners } from "../../mesh/geometry/geometry.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { SHAPES } from "../../mesh/shapes.ts";

const corners = new Float64Array(24);
const vector = new Float64Array(3);
/** The sums of a cell's area vectors, for each choice of the signs of all but the first. */
const sums = new Float64Array(3 * 32);

/** The greatest Σ A |e · n| over directions e, which is the longest of the signed sums, over Σ A. */
function ownFlatness(mesh: Mesh, cell: number): number {
  const { faces } = SHAPES[mesh.cellShapes[cell]];
  localCorners(mesh, cell, corners);
  vector[2] = 0;
  let surface = faceAreaVector(corners, faces[0], vector);
  for (let axis = 0; axis < 3; axis++) sums[axis] = vector[axis];
  let end = 3;
  for (let face = 1; face < faces.length; face++, end *= 2) {
    surface += faceAreaVector(corners, faces[face], vector);
    for (let axis = 0; axis < 3; axis++) {
      for (let at = axis; at < end; at += 3) {
        sums[end + at] = sums[at] - vector[axis];
        sums[at] += vector[axis];
      }
    }
  }
  let longest = 0;
  for (let at = 0; at < end; at += 3)
    longest = Math.max(
      longest,
      sums[at] * sums[at] + sums[at + 1] * sums[at + 1] + sums[at + 2] * sums[at + 2],
    );
  return Math.sqrt(longest) / surface;
}

/**
 * κ of each cell: the greatest fraction of its surface that a uniform flow crosses squarely. It is 2/3 for a regular
 * triangle and tends to 1 as any cell is flattened. A wave needs several flat cells to run through, so this is the
 * mean over the cell and its neighbours.
 */
export function measureFlatness(mesh: Mesh): Float32Array {
  const { cellCount, cellSideStart, sideTwins, sideCells } = mesh;
  const own = new Float32Array(cellCount);
  for (let cell = 0; cell < cellCount; cell++) own[cell] = ownFlatness(mesh, cell);
  const flatnesses = new Float32Array(cellCount);
  for (let cell = 0; cell < cellCount; cell++) {
    let sum = own[cell];
    for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++)
      sum += own[sideTwins[side] < 0 ? cell : sideCells[sideTwins[side]]];
    flatnesses[cell] = sum / (1 + cellSideStart[cell + 1] - cellSideStart[cell]);
  }
  return flatnesses;
}
