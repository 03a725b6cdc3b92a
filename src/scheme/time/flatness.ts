import { faceAreaVector, localCorners } from "../../mesh/geometry/geometry.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { SHAPES } from "../../mesh/shapes.ts";

const RINGS = 2;

const corners = new Float64Array(24);
const vector = new Float64Array(3);
/** The sums of a cell's area vectors, for each choice of the signs of all but the first. */
const sums = new Float64Array(3 * 32);

/** Writes the cell's area vectors, each over its surface, and the direction e in which Σ A |e · n| is greatest: the longest signed sum. */
function measureCell(mesh: Mesh, cell: number, areas: Float32Array, directions: Float32Array): void {
  const { faces } = SHAPES[mesh.cellShapes[cell]];
  const first = 3 * mesh.cellSideStart[cell];
  localCorners(mesh, cell, corners);
  vector[2] = 0;
  let [surface, end] = [0, 0];
  for (let face = 0; face < faces.length; face++, end = 2 * end || 3) {
    surface += faceAreaVector(corners, faces[face], vector);
    for (let axis = 0; axis < 3; axis++) {
      areas[first + 3 * face + axis] = vector[axis] / mesh.cellDiameters[cell];
      if (face === 0) sums[axis] = vector[axis];
      for (let at = axis; at < end; at += 3) {
        sums[end + at] = sums[at] - vector[axis];
        sums[at] += vector[axis];
      }
    }
  }
  for (let at = first; at < first + 3 * faces.length; at++) areas[at] *= mesh.cellDiameters[cell] / surface;
  let [longest, best] = [0, 0];
  for (let at = 0; at < end; at += 3) {
    const square = sums[at] * sums[at] + sums[at + 1] * sums[at + 1] + sums[at + 2] * sums[at + 2];
    if (square <= longest) continue;
    longest = square;
    best = at;
  }
  for (let axis = 0; axis < 3; axis++) directions[3 * cell + axis] = sums[best + axis] / Math.sqrt(longest);
}

/**
 * κ of each cell: the greatest fraction of its surface that a uniform flow crosses squarely. It is 2/3 for a regular
 * triangle and tends to 1 as any cell is flattened. A wave needs several cells that are flat in the same way to run
 * through, so this is the mean over the cell and the rings around it, for the flow that suits the cell.
 */
export function measureFlatness(mesh: Mesh): Float32Array {
  const { cellCount, cellSideStart, sideTwins, sideCells } = mesh;
  const [areas, directions] = [sideTwins.length, cellCount].map((count) => new Float32Array(3 * count));
  for (let cell = 0; cell < cellCount; cell++) measureCell(mesh, cell, areas, directions);
  const crossed = (cell: number, e: number): number => {
    let sum = 0;
    for (let at = 3 * cellSideStart[cell]; at < 3 * cellSideStart[cell + 1]; at += 3)
      sum += Math.abs(
        areas[at] * directions[e] + areas[at + 1] * directions[e + 1] + areas[at + 2] * directions[e + 2],
      );
    return sum;
  };
  const meanCrossed = (cell: number, e: number, rings: number): number => {
    if (rings === 0) return crossed(cell, e);
    let sum = meanCrossed(cell, e, rings - 1);
    for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++) {
      const isOwn = sideTwins[side] < 0 || mesh.transforms?.[mesh.sideShifts[side]];
      sum += meanCrossed(isOwn ? cell : sideCells[sideTwins[side]], e, rings - 1);
    }
    return sum / (1 + cellSideStart[cell + 1] - cellSideStart[cell]);
  };
  return new Float32Array(cellCount).map((_, cell) => meanCrossed(cell, 3 * cell, RINGS));
}
