import type { CurvedFaces } from "../../mesh/curves/cell-blend.ts";
import { CellQuadrature, type Radius } from "../../mesh/geometry/cell-quadrature.ts";
import type { PlacedRule } from "./curved-rule.ts";

export const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/** The number of monomials of degree 1 to `degree`: a cell's average fixes the constant term. */
export function unknownCount(dimension: number, degree: number): number {
  return factorial(degree + dimension) / (factorial(degree) * factorial(dimension)) - 1;
}

export function degreeOfUnknown(dimension: number, unknown: number): number {
  let degree = 1;
  while (unknownCount(dimension, degree) <= unknown) degree++;
  return degree;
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
  /** Four per monomial: its quotients by x, y and z (or -1), and α! d!/(|α| + d)!. */
  readonly table: Float64Array;
  private readonly dimension: number;
  /** Each monomial is an earlier one times a coordinate. */
  private readonly factors: Int32Array;
  private readonly factorAxes: Uint8Array;
  private readonly quadrature: CellQuadrature;
  private readonly work: Float64Array;
  private readonly indices: Map<string, number>;

  constructor(dimension: number, degree: number) {
    this.dimension = dimension;
    this.exponents = Array.from({ length: degree + 1 }, (_, n) => exponentsOfDegree(dimension, n)).flat();
    this.count = this.exponents.length;
    this.indices = new Map(this.exponents.map((powers, index) => [powers.join(), index]));
    this.table = Float64Array.from(
      this.exponents.flatMap((powers) => {
        const total = powers.reduce((sum, power) => sum + power);
        const quotient = (axis: number): number =>
          powers[axis] > 0 ? this.indexOf(powers.with(axis, powers[axis] - 1)) : -1;
        const factorials = powers.reduce(
          (product, power) => product * factorial(power),
          factorial(dimension),
        );
        return [quotient(0), quotient(1), quotient(2), factorials / factorial(total + dimension)];
      }),
    );
    this.factorAxes = Uint8Array.from(this.exponents, (powers) => powers.findIndex((power) => power > 0));
    this.factors = Int32Array.from(this.factorAxes, (axis, m) => (m > 0 ? this.table[4 * m + axis] : 0));
    this.quadrature = new CellQuadrature(dimension, degree);
    this.work = new Float64Array(this.count);
  }

  indexOf(powers: number[]): number {
    return this.indices.get(powers.join()) as number;
  }

  /** The first `count` monomials at one of `points`. The result lasts until the next call. */
  valuesAt(points: Float64Array, point: number, count: number): Float64Array {
    const { work, factors, factorAxes } = this;
    const start = point * this.dimension;
    work[0] = 1;
    for (let m = 1; m < count; m++) {
      work[m] = work[factors[m]] * points[start + factorAxes[m]];
    }
    return work;
  }

  /** Writes the averages of the first `count` monomials over a cell with these corners. */
  average(
    shapeIndex: number,
    corners: Float64Array,
    count: number,
    out: Float64Array,
    curved?: CurvedFaces,
    radius?: Radius,
    curvilinear?: { straighten(points: Float64Array, count: number): void },
  ): void {
    this.quadrature.placeOnCorners(shapeIndex, corners, curved);
    if (radius) this.quadrature.weighByRadius(radius);
    curvilinear?.straighten(this.quadrature.points, this.quadrature.count);
    this.sumOver(this.quadrature, count, out);
  }

  /** The same by a rule that is already placed. */
  sumOver(quadrature: PlacedRule, count: number, out: Float64Array): void {
    out.fill(0);
    for (let point = 0; point < quadrature.count; point++) {
      const values = this.valuesAt(quadrature.points, point, count);
      const weight = quadrature.weights[point];
      for (let m = 0; m < count; m++) out[m] += weight * values[m];
    }
  }
}
