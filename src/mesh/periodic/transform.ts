import { cross, dot } from "../../common/algebra.ts";
/** A rigid motion, in three coordinates also for a 2D mesh: x goes to `matrix` · x + `shift`. */
export interface PeriodicTransform {
  /** By rows. */
  matrix: number[][];
  shift: number[];
}

const AXES = [0, 1, 2];

export const IDENTITY_TRANSFORM: PeriodicTransform = {
  matrix: AXES.map((row) => AXES.map((column) => Number(row === column))),
  shift: [0, 0, 0],
};

export const rotateVector = ({ matrix }: PeriodicTransform, vector: ArrayLike<number>): number[] =>
  Array.from(vector, (_, row) => dot(vector, matrix[row]));

export const transformPoint = (transform: PeriodicTransform, point: ArrayLike<number>): number[] =>
  rotateVector(transform, point).map((x, axis) => x + transform.shift[axis]);

/** A list of vectors, each `dimension` long. */
export function rotateVectors(
  transform: PeriodicTransform,
  vectors: Float64Array,
  dimension: number,
): Float64Array {
  return vectors.map((_, at) => {
    const start = at - (at % dimension);
    return dot(vectors.subarray(start, start + dimension), transform.matrix[at - start]);
  });
}

/** `inner`, and then `outer`. */
export function composed(outer: PeriodicTransform, inner: PeriodicTransform): PeriodicTransform {
  const columns = AXES.map((column) => inner.matrix.map((row) => row[column]));
  return {
    matrix: outer.matrix.map((row) => columns.map((column) => dot(row, column))),
    shift: transformPoint(outer, inner.shift),
  };
}

export function inverted({ matrix, shift }: PeriodicTransform): PeriodicTransform {
  const transposed = AXES.map((column) => matrix.map((row) => row[column]));
  return { matrix: transposed, shift: transposed.map((row) => -dot(row, shift)) };
}

/** Rodrigues' formula, for a unit axis through the origin. */
export function rotationAbout(axis: number[], angle: number): PeriodicTransform {
  const matrix = IDENTITY_TRANSFORM.matrix.map((unit, row) =>
    cross(unit, axis).map((across, column) => {
      const along = axis[row] * axis[column];
      return along + (unit[column] - along) * Math.cos(angle) + across * Math.sin(angle);
    }),
  );
  return { matrix, shift: [0, 0, 0] };
}

/** In the plane `normal` · x = `offset`, for a unit normal. */
export function reflectionIn(normal: number[], offset: number): PeriodicTransform {
  const n = AXES.map((axis) => normal[axis] ?? 0);
  return {
    matrix: IDENTITY_TRANSFORM.matrix.map((unit, row) => unit.map((x, column) => x - 2 * n[row] * n[column])),
    shift: n.map((part) => 2 * offset * part),
  };
}
