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
 * that collapses onto it. For each face, the result has a row for each of its offsets, with its weight at each point.
 * They give the offset there, or its derivative along an axis.
 */
export function blendWeights(
  shape: Shape,
  degree: number,
  points: number[][],
  differentiated: number,
): Float64Array[] {
  const lattices = shape.faces.map((face) => latticeOf(face.length, degree));
  const tables = lattices.map(({ positions }) => new Float64Array(points.length * positions.length));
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
      const fraction = ends.reduce((product, end, axis) => {
        if (end < 0) return product;
        return -product * (axis === differentiated ? 2 * end - 1 : end ? point[axis] : 1 - point[axis]);
      }, -1);
      const motion = ends[differentiated] < 0 ? onFace(cubeWeights(shape, foot, differentiated)) : undefined;
      const values = lattices[face].polynomialsAt(onFace(cubeWeights(shape, foot)), motion);
      for (let node = 0; node < values.length; node++)
        tables[face][node * points.length + row] += fraction * values[node];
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
  for (let face = 0; face < offsets.length; face++) {
    const vectors = offsets[face];
    if (!vectors) continue;
    const count = (tables[face].length * dimension) / vectors.length;
    for (let from = 0, first = 0; from < vectors.length; from += dimension, first += count) {
      const x = vectors[from];
      const y = vectors[from + 1];
      const z = dimension === 3 ? vectors[from + 2] : 0;
      // Most nodes lie on corners and straight edges.
      if (x !== 0 || y !== 0 || z !== 0)
        addWeightedVector(tables[face], first, count, x, y, z, dimension, out);
    }
  }
}

function addWeightedVector(
  weights: Float64Array,
  first: number,
  count: number,
  x: number,
  y: number,
  z: number,
  dimension: number,
  out: Float64Array,
): void {
  for (let i = first, at = 0; i < first + count; i++, at += dimension) {
    out[at] += weights[i] * x;
    out[at + 1] += weights[i] * y;
    if (dimension === 3) out[at + 2] += weights[i] * z;
  }
}
