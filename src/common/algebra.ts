// Small vectors and matrices, for the set-up.

/** With `b` from `start` on. */
export function dot(a: ArrayLike<number>, b: ArrayLike<number>, start = 0): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[start + i];
  return sum;
}

export const minus = (a: number[], b: number[]): number[] => a.map((x, axis) => x - b[axis]);

/** Solves (V Vᵀ) x = b for each right-hand side, where V has these rows. */
export function gramSolver(rows: ArrayLike<number>[]): (b: ArrayLike<number>) => Float64Array {
  const size = rows.length;
  const factor = new Float64Array(size * size);
  for (let i = 0; i < size; i++) for (let j = i; j < size; j++) factor[i * size + j] = dot(rows[i], rows[j]);
  choleskyInPlace(factor, size);
  return (b) => {
    const x = Float64Array.from(b);
    for (let i = 0; i < size; i++) {
      for (let k = 0; k < i; k++) x[i] -= factor[k * size + i] * x[k];
      x[i] /= factor[i * size + i];
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let k = i + 1; k < size; k++) x[i] -= factor[i * size + k] * x[k];
      x[i] /= factor[i * size + i];
    }
    return x;
  };
}

export const cross = ([a, b, c]: number[], [x, y, z]: number[]): number[] => [
  b * z - c * y,
  c * x - a * z,
  a * y - b * x,
];

export function unit(vector: number[]): number[] {
  const length = Math.hypot(...vector);
  return vector.map((x) => x / length);
}

export function choleskyInPlace(upper: Float64Array, size: number): void {
  for (let row = 0; row < size; row++) {
    // Over a slender curved cell, monomials are so alike that rounding could leave a negative pivot.
    const floor = 1e-14 * upper[row * size + row];
    for (let column = row; column < size; column++) {
      let sum = upper[row * size + column];
      for (let k = 0; k < row; k++) sum -= upper[k * size + row] * upper[k * size + column];
      upper[row * size + column] =
        column === row ? Math.sqrt(Math.max(sum, floor)) : sum / upper[row * size + row];
    }
  }
}

/** By rows. Returns the determinant. */
export function invert3x3(matrix: Float64Array, inverse: Float64Array): number {
  for (let row = 0; row < 3; row++) {
    for (let column = 0; column < 3; column++) {
      const r1 = 3 * ((row + 1) % 3);
      const r2 = 3 * ((row + 2) % 3);
      const c1 = (column + 1) % 3;
      const c2 = (column + 2) % 3;
      inverse[3 * column + row] = matrix[r1 + c1] * matrix[r2 + c2] - matrix[r1 + c2] * matrix[r2 + c1];
    }
  }
  const determinant = matrix[0] * inverse[0] + matrix[1] * inverse[3] + matrix[2] * inverse[6];
  for (let i = 0; i < 9; i++) inverse[i] /= determinant;
  return determinant;
}

/** The linear function that best fits some samples: the normal equations of its gradient, in two or three dimensions. */
export class GradientFit {
  private readonly matrix = new Float64Array(9);
  private readonly inverse = new Float64Array(9);

  clear(): void {
    this.matrix.fill(0);
  }

  /** A sample at this offset. The caller adds weight · offset · value to a vector of its own, for each of its variables. */
  add(offset: Float64Array, weight: number): void {
    for (let i = 0; i < 9; i++) this.matrix[i] += weight * offset[i % 3] * offset[(i - (i % 3)) / 3];
  }

  /** Turns each such vector in a range into a gradient, which is flat along any direction in which the samples do not spread. */
  solve(vectors: Float64Array, start = 0, end = 3): void {
    const { matrix, inverse } = this;
    const damping = 1e-11 * (matrix[0] + matrix[4] + matrix[8]);
    for (let i = 0; i < 9; i += 4) matrix[i] += damping;
    if (!(invert3x3(matrix, inverse) > 0)) inverse.fill(0);
    for (let at = start; at < end; at += 3) {
      const [x, y, z] = [vectors[at], vectors[at + 1], vectors[at + 2]];
      for (let row = 0; row < 3; row++)
        vectors[at + row] = inverse[3 * row] * x + inverse[3 * row + 1] * y + inverse[3 * row + 2] * z;
    }
  }
}

export type Range = [low: number, high: number];

/** The least and greatest finite value; [Infinity, -Infinity] if there is none. */
export function rangeOf(values: ArrayLike<number>, first = 0, stride = 1): Range {
  let [low, high] = [Infinity, -Infinity];
  for (let index = first; index < values.length; index += stride) {
    const value = values[index];
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}
