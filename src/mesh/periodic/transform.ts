/** A rigid motion, in three coordinates also for a 2D mesh: x goes to `matrix` · x + `shift`. */
export interface Turn {
  /** By rows. */
  matrix: number[][];
  shift: number[];
}

const AXES = [0, 1, 2];

export const NO_TURN: Turn = {
  matrix: AXES.map((row) => AXES.map((column) => Number(row === column))),
  shift: [0, 0, 0],
};

export const dot = (a: ArrayLike<number>, b: ArrayLike<number>): number =>
  a[0] * b[0] + a[1] * b[1] + (a[2] ?? 0) * (b[2] ?? 0);

export const cross = (a: number[], b: number[]): number[] =>
  AXES.map((axis) => a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3]);

export const turnVector = ({ matrix }: Turn, vector: ArrayLike<number>): number[] =>
  Array.from(vector, (_, row) => dot(matrix[row], vector));

export const turnPoint = (turn: Turn, point: ArrayLike<number>): number[] =>
  turnVector(turn, point).map((x, axis) => x + turn.shift[axis]);

/** A list of vectors, each `dimension` long. */
export function turnVectors(turn: Turn, vectors: Float64Array, dimension: number): Float64Array {
  return vectors.map((_, at) => {
    const start = at - (at % dimension);
    return dot(turn.matrix[at - start], vectors.subarray(start, start + dimension));
  });
}

/** `inner`, and then `outer`. */
export function composed(outer: Turn, inner: Turn): Turn {
  const columns = AXES.map((column) => inner.matrix.map((row) => row[column]));
  return {
    matrix: outer.matrix.map((row) => columns.map((column) => dot(row, column))),
    shift: turnPoint(outer, inner.shift),
  };
}

export function inverted({ matrix, shift }: Turn): Turn {
  const transposed = AXES.map((column) => matrix.map((row) => row[column]));
  return { matrix: transposed, shift: transposed.map((row) => -dot(row, shift)) };
}

/** Rodrigues' formula, for a unit axis through the origin. */
export function turnAbout(axis: number[], angle: number): Turn {
  const matrix = NO_TURN.matrix.map((unit, row) =>
    cross(unit, axis).map((across, column) => {
      const along = axis[row] * axis[column];
      return along + (unit[column] - along) * Math.cos(angle) + across * Math.sin(angle);
    }),
  );
  return { matrix, shift: [0, 0, 0] };
}
