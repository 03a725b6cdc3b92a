import type { Shape } from "../shapes.ts";
import { latticeOf } from "./lattice.ts";

/** A cell's faces as offsets from the straight ones, at the nodes of their lattices. A straight face has none. */
export interface CurvedFaces {
  degree: number;
  offsets: (Float64Array | undefined)[];
}

/** Where a point of the square or cube lies on a shape, as weights on its corners; or their derivatives along an axis. */
export function cubeWeights(shape: Shape, point: readonly number[], differentiated = -1): number[] {
  const row = shape.corners.map(() => 0);
  shape.cubeCorners.forEach((corner, vertex) => {
    row[corner] += point.reduce((product, x, axis) => {
      const isFar = (vertex >> axis) & 1;
      return product * (axis === differentiated ? 2 * isFar - 1 : isFar ? x : 1 - x);
    }, 1);
  });
  return row;
}

/** A face or an edge of the cube: for each axis its end, or -1 if it runs along that. */
function cubeParts(dimension: number): number[][] {
  return Array.from({ length: 3 ** dimension }, (_, code) =>
    Array.from({ length: dimension }, (_, axis) => (Math.floor(code / 3 ** axis) % 3) - 1),
  ).filter((ends) => ends.includes(-1) && ends.some((end) => end >= 0));
}

/**
 * Carries the offsets of a cell's faces into its inside, by Gordon and Hall's transfinite interpolation on the cube
 * that collapses onto it. For each face, the result has a row for each point with weights on that face's offsets.
 * They give the offset there, or its derivative along an axis.
 */
export function blendWeights(
  shape: Shape,
  degree: number,
  points: number[][],
  differentiated: number,
): Float64Array[] {
  const lattices = shape.faces.map((face) => latticeOf(face.length, degree));
  const tables = lattices.map(({ places }) => new Float64Array(points.length * places.length));
  for (const ends of cubeParts(shape.dimension)) {
    const centre = cubeWeights(
      shape,
      ends.map((end) => (end < 0 ? 0.5 : end)),
    );
    const face = shape.faces.findIndex((corners) =>
      centre.every((weight, corner) => weight === 0 || corners.includes(corner)),
    );
    const onFace = (weights: number[]): number[] => shape.faces[face].map((corner) => weights[corner]);
    points.forEach((point, row) => {
      const foot = point.map((x, axis) => (ends[axis] < 0 ? x : ends[axis]));
      // Faces add and edges subtract, since two faces have each counted them.
      const share = ends.reduce((product, end, axis) => {
        if (end < 0) return product;
        return -product * (axis === differentiated ? 2 * end - 1 : end ? point[axis] : 1 - point[axis]);
      }, -1);
      const motion = ends[differentiated] < 0 ? onFace(cubeWeights(shape, foot, differentiated)) : undefined;
      const values = lattices[face].polynomialsAt(onFace(cubeWeights(shape, foot)), motion);
      for (let node = 0; node < values.length; node++)
        tables[face][row * values.length + node] += share * values[node];
    });
  }
  return tables;
}

/** Adds to points, or to tangents, what `blendWeights` makes of the faces' offsets. */
export function addBlend(
  tables: Float64Array[],
  { offsets }: CurvedFaces,
  dimension: number,
  out: Float64Array,
): void {
  offsets.forEach((vectors, face) => {
    if (!vectors) return;
    const table = tables[face];
    for (let entry = 0, at = 0; entry < table.length; at += dimension) {
      let [x, y, z] = [0, 0, 0];
      for (let from = 0; from < vectors.length; from += dimension, entry++) {
        x += table[entry] * vectors[from];
        y += table[entry] * vectors[from + 1];
        z += table[entry] * vectors[from + dimension - 1];
      }
      out[at] += x;
      out[at + 1] += y;
      if (dimension === 3) out[at + 2] += z;
    }
  });
}
