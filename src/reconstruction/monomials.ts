import { CellQuadrature } from "../mesh/cell-quadrature.ts";
import { SHAPES } from "../mesh/shapes.ts";

export const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/** The number of monomials of degree 1 to `degree`: a cell's average fixes the constant term. */
export function unknownCount(dimension: number, degree: number): number {
  return factorial(degree + dimension) / (factorial(degree) * factorial(dimension)) - 1;
}

function exponentsOfDegree(dimension: number, degree: number): number[][] {
  if (dimension === 1) return [[degree]];
  return Array.from({ length: degree + 1 }, (_, rest) =>
    exponentsOfDegree(dimension - 1, rest).map((others) => [degree - rest, ...others]),
  ).flat();
}

/** The monomials up to a degree, constant first and ordered by degree, so a lower degree is a prefix. */
export class Monomials {
  readonly exponents: number[][];
  readonly count: number;
  private readonly dimension: number;
  /** Three per monomial: its quotient by x, y and z, or `count` where there is none. */
  private readonly quotients: Int32Array;
  /** An axis by which each monomial divides. */
  private readonly factorAxes: Uint8Array;
  private readonly simplexFactors: Float64Array;
  private readonly quadrature: CellQuadrature;
  /** One longer than `count`, with a zero at the end. */
  private readonly work: Float64Array;
  private readonly indices: Map<string, number>;

  constructor(dimension: number, degree: number) {
    this.dimension = dimension;
    this.exponents = Array.from({ length: degree + 1 }, (_, n) => exponentsOfDegree(dimension, n)).flat();
    this.count = this.exponents.length;
    this.indices = new Map(this.exponents.map((powers, index) => [powers.join(), index]));
    this.quotients = Int32Array.from(
      this.exponents.flatMap((powers) =>
        [0, 1, 2].map((axis) =>
          powers[axis] > 0 ? this.indexOf(powers.with(axis, powers[axis] - 1)) : this.count,
        ),
      ),
    );
    this.factorAxes = Uint8Array.from(this.exponents, (powers) => powers.findIndex((power) => power > 0));
    this.simplexFactors = Float64Array.from(this.exponents, (powers) => {
      const total = powers.reduce((sum, power) => sum + power);
      return powers.reduce(
        (p, power) => p * factorial(power),
        factorial(dimension) / factorial(total + dimension),
      );
    });
    this.quadrature = new CellQuadrature(dimension, degree);
    this.work = new Float64Array(this.count + 1);
  }

  indexOf(powers: number[]): number {
    return this.indices.get(powers.join()) as number;
  }

  /** The first `count` monomials at one of `points`. The result lasts until the next call. */
  valuesAt(points: Float64Array, point: number, count: number): Float64Array {
    const { work, quotients, factorAxes } = this;
    const start = point * this.dimension;
    work[0] = 1;
    for (let m = 1; m < count; m++) {
      work[m] = work[quotients[3 * m + factorAxes[m]]] * points[start + factorAxes[m]];
    }
    return work;
  }

  /** Writes the averages of the first `count` monomials over a cell with these corners. */
  average(shapeIndex: number, corners: Float64Array, count: number, out: Float64Array, start: number): void {
    if (SHAPES[shapeIndex].corners.length === this.dimension + 1) {
      this.averageOverSimplex(corners, count, out, start);
      return;
    }
    const { quadrature } = this;
    quadrature.placeOnCorners(shapeIndex, corners);
    out.fill(0, start, start + count);
    for (let point = 0; point < quadrature.count; point++) {
      const values = this.valuesAt(quadrature.points, point, count);
      const weight = quadrature.weights[point];
      for (let m = 0; m < count; m++) out[start + m] += weight * values[m];
    }
  }

  /** The average of x^α is α! d!/(|α| + d)! times the coefficient of t^α in ∏ 1/(1 − corner · t). */
  private averageOverSimplex(corners: Float64Array, count: number, out: Float64Array, start: number): void {
    const { work, quotients, dimension, simplexFactors } = this;
    work[0] = 1;
    for (let m = 1; m < count; m++) work[m] = 0;
    for (let corner = 0; corner <= dimension; corner++) {
      const x = corners[corner * dimension];
      const y = corners[corner * dimension + 1];
      const z = dimension === 3 ? corners[corner * 3 + 2] : 0;
      for (let m = 1, q = 3; m < count; m++, q += 3) {
        work[m] += x * work[quotients[q]] + y * work[quotients[q + 1]] + z * work[quotients[q + 2]];
      }
    }
    for (let m = 0; m < count; m++) out[start + m] = work[m] * simplexFactors[m];
  }
}
