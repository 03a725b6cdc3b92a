import { type Rule, rowsOf } from "../geometry/quadrature.ts";

/**
 * The evenly spaced nodes of a line, triangle or quadrilateral, and the polynomials through them. A place on a face is
 * given by weights on its corners, as in a `Rule`.
 */
export class Lattice {
  readonly degree: number;
  /** Each node's place. The first of a face's two directions varies fastest. */
  readonly positions: number[][];
  /** Each node's barycentric coordinates, times the degree. */
  private readonly steps: number[][];

  constructor(cornerCount: number, degree: number) {
    const ticks = (last: number): number[] => Array.from({ length: last + 1 }, (_, i) => i);
    const row = (j: number): number[][] =>
      ticks(cornerCount === 3 ? degree - j : degree).map((i) => {
        if (cornerCount === 2) return [degree - i, i];
        return cornerCount === 3 ? [degree - i - j, i, j] : [degree - i, i, degree - j, j];
      });
    this.degree = degree;
    this.steps = ticks(cornerCount === 2 ? 0 : degree).flatMap(row);
    this.positions = this.steps.map((steps) => {
      const [a, b, c, d] = steps.map((step) => step / degree);
      return cornerCount === 4 ? [a * c, b * c, b * d, a * d] : [a, b, c].slice(0, cornerCount);
    });
  }

  /** The node `i` steps from the first corner toward the second, and `j` toward the last. */
  nodeAt(i: number, j: number): number {
    return this.steps.findIndex(
      (steps) => steps[1] === i && (steps.length === 2 || steps[steps.length - 1] === j),
    );
  }

  /** Each node's Lagrange polynomial at a place, by Silvester's product; or its derivative as that moves by `motion`. */
  polynomialsAt(position: readonly number[], motion?: readonly number[]): number[] {
    const { degree } = this;
    const coordinates = barycentric(position);
    const rates = motion && barycentric(motion);
    return this.steps.map((steps) => {
      let [value, slope] = [1, 0];
      for (let k = 0; k < steps.length; k++) {
        for (let m = 0; m < steps[k]; m++) {
          const factor = (degree * coordinates[k] - m) / (m + 1);
          if (rates) slope = slope * factor + (value * degree * rates[k]) / (m + 1);
          value *= factor;
        }
      }
      return rates ? slope : value;
    });
  }
}

/** A quadrilateral has a pair of coordinates for each direction. */
function barycentric(weights: readonly number[]): readonly number[] {
  const [a, b, c, d] = weights;
  return weights.length === 4 ? [a + d, b + c, a + b, c + d] : weights;
}

const lattices: Lattice[] = [];

export function latticeOf(cornerCount: number, degree: number): Lattice {
  lattices[5 * degree + cornerCount] ??= new Lattice(cornerCount, degree);
  return lattices[5 * degree + cornerCount];
}

/** Adds to `out`, from `start`, the sum of the rows of `vectors` with these weights. */
export function addWeighted(
  weights: ArrayLike<number>,
  vectors: ArrayLike<number>,
  out: Float64Array,
  start = 0,
): void {
  const dimension = vectors.length / weights.length;
  for (let row = 0; row < weights.length; row++) {
    for (let axis = 0; axis < dimension; axis++)
      out[start + axis] += weights[row] * vectors[row * dimension + axis];
  }
}

/** Moves a rule's points from a straight face onto the curved one, which has these offsets at a lattice's nodes. */
export function addOffsets(rule: Rule, degree: number, offsets: Float64Array, points: Float64Array): void {
  const lattice = latticeOf(rule.cornerCount, degree);
  const dimension = offsets.length / lattice.positions.length;
  for (const [point, position] of rowsOf(rule).entries())
    addWeighted(lattice.polynomialsAt(position), offsets, points, point * dimension);
}
