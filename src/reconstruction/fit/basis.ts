import { choleskyInPlace } from "../../common/algebra.ts";
import type { CurvedFaces } from "../../mesh/curves/cell-blend.ts";
import { addOffsets } from "../../mesh/curves/lattice.ts";
import { CellQuadrature, type Radius } from "../../mesh/geometry/cell-quadrature.ts";
import { faceRule } from "../../mesh/geometry/face-quadrature.ts";
import { placePoints, type Rule } from "../../mesh/geometry/quadrature.ts";
import { SHAPES } from "../../mesh/shapes.ts";
import type { CurvilinearMap } from "../layers/curvilinear-map.ts";
import { type CellPlan, columnsPerFace } from "../plan.ts";
import type { PlacedRule } from "./curved-rule.ts";
import { FaceGradients } from "./face-gradients.ts";
import { factorial, Monomials } from "./monomials.ts";
import { REFERENCE_CORNERS } from "./reference-frame.ts";

/** B[entry] gains `factor` times the cell's average of monomial `moment`. */
interface SmoothnessTerm {
  entry: number;
  moment: number;
  factor: number;
}

/**
 * The edge of a square or cube as large as the regular cell. A simplex's own edge is far longer, and as the unit
 * would make β of a high degree so large that TENO left the large stencil in flow that it resolves.
 */
function unitOfLength({ dimension, shapeIndex }: CellPlan): number {
  const volume = new CellQuadrature(dimension, 0).placeOnCorners(shapeIndex, REFERENCE_CORNERS[shapeIndex]);
  return volume ** (1 / dimension);
}

/** β = aᵀBa sums each squared partial derivative over the cell, a mixed one once. Upper triangle only. */
function smoothnessTerms(monomials: Monomials, unknowns: number, unit: number): SmoothnessTerm[] {
  const powers = monomials.exponents.slice(1, unknowns + 1);
  const falling = (n: number, k: number): number => factorial(n) / factorial(n - k);
  return powers.flatMap((left, row) =>
    powers.slice(row).flatMap((right, offset) =>
      powers
        .filter((derivative) => derivative.every((n, axis) => n <= left[axis] && n <= right[axis]))
        .map((derivative) => ({
          entry: row * unknowns + row + offset,
          moment: monomials.indexOf(derivative.map((n, axis) => left[axis] + right[axis] - 2 * n)),
          factor: derivative.reduce(
            (p, n, axis) => p * falling(left[axis], n) * falling(right[axis], n) * unit ** (2 * n),
            1,
          ),
        })),
    ),
  );
}

/**
 * Polynomials with zero average over a cell, in which the smoothness indicator β is the plain sum of
 * squared coefficients. Those of a lower degree come first, so all of a cell's stencils share the basis.
 */
export class CellBasis {
  readonly unknowns: number;
  /** The cell's average of each monomial, constant first. */
  readonly moments: Float64Array;
  /** B's Cholesky factor, which takes monomial coefficients to this basis. Upper triangular, by rows. */
  readonly fromMonomials: Float64Array;
  /** The basis at the Gauss points, indexed by face, then function, then point. */
  readonly faceValues: Float64Array;
  /** Each function's mean over each face, by face. */
  readonly faceMeans: Float64Array;
  curvilinear: CurvilinearMap | undefined;
  private readonly plan: CellPlan;
  private readonly monomials: Monomials;
  private readonly terms: SmoothnessTerm[];
  private readonly gradients: FaceGradients | undefined;
  private readonly faceRules: Rule[];
  private readonly faceCorners = new Float64Array(12);
  private readonly points: Float64Array;

  /** Starts as the basis of the regular cell. */
  constructor(plan: CellPlan) {
    const { degree, unknowns } = plan.stencils[0];
    this.plan = plan;
    this.unknowns = unknowns;
    this.monomials = new Monomials(plan.dimension, 2 * degree - (plan.isRevolved ? 1 : 2));
    this.terms = smoothnessTerms(this.monomials, unknowns, plan.hasUnitEdges ? 1 : unitOfLength(plan));
    this.gradients = plan.gradientsPerFace > 0 ? new FaceGradients(plan, this.monomials) : undefined;
    this.faceRules = SHAPES[plan.shapeIndex].faces.map((face) => faceRule(face.length, degree));
    this.moments = new Float64Array(this.monomials.count);
    this.fromMonomials = new Float64Array(unknowns * unknowns);
    this.faceValues = new Float64Array(plan.faceCount * unknowns * plan.pointsPerFace);
    this.faceMeans = new Float64Array(plan.faceCount * unknowns);
    this.points = new Float64Array(plan.pointsPerFace * plan.dimension);
    this.placeOn(REFERENCE_CORNERS[plan.shapeIndex]);
  }

  /** With a `curvilinear`, the polynomials are those of its straightened coordinates. */
  placeOn(corners: Float64Array, curved?: CurvedFaces, radius?: Radius, curvilinear?: CurvilinearMap): void {
    const { moments, fromMonomials, monomials, plan } = this;
    this.curvilinear = curvilinear;
    monomials.average(plan.shapeIndex, corners, monomials.count, moments, curved, radius, curvilinear);
    fromMonomials.fill(0);
    for (const { entry, moment, factor } of this.terms) fromMonomials[entry] += factor * moments[moment];
    choleskyInPlace(fromMonomials, this.unknowns);
    for (let face = 0; face < plan.faceCount; face++) this.evaluateOnFace(face, corners, curved);
  }

  /** Each function's mean by a rule whose points are in reference space. It may move them. */
  meansBy(rule: PlacedRule): Float64Array {
    const { unknowns, fromMonomials, moments } = this;
    const sums = new Float64Array(unknowns + 1);
    const means = sums.subarray(1);
    this.curvilinear?.straighten(rule.points, rule.count);
    this.monomials.sumOver(rule, sums.length, sums);
    for (let l = 0; l < unknowns; l++) {
      let sum = means[l] - moments[l + 1];
      for (let k = 0; k < l; k++) sum -= means[k] * fromMonomials[k * unknowns + l];
      means[l] = sum / fromMonomials[l * unknowns + l];
    }
    return means;
  }

  valuesOnFace(face: number): Float64Array {
    const size = this.unknowns * this.plan.pointsPerFace;
    return this.faceValues.subarray(face * size, (face + 1) * size);
  }

  /** By function: `columnsPerFace` numbers. */
  columnsOnFace(face: number): Float64Array {
    const { gradients, unknowns, plan } = this;
    const values = this.valuesOnFace(face);
    if (!gradients) return values;
    const { pointsPerFace: points, gradientsPerFace: count } = plan;
    const columns = new Float64Array(unknowns * columnsPerFace(plan));
    for (let l = 0, at = 0; l < unknowns; l++) {
      for (let q = 0; q < points; q++) columns[at++] = values[l * points + q];
      for (let k = 0; k < count; k++) columns[at++] = gradients.values[(face * unknowns + l) * count + k];
    }
    return columns;
  }

  private evaluateOnFace(face: number, corners: Float64Array, curved?: CurvedFaces): void {
    const { faceCorners, faceValues, fromMonomials, moments, unknowns, points } = this;
    const { dimension, pointsPerFace, shapeIndex } = this.plan;
    SHAPES[shapeIndex].faces[face].forEach((corner, i) => {
      for (let axis = 0; axis < dimension; axis++)
        faceCorners[i * dimension + axis] = corners[corner * dimension + axis];
    });
    const rule = this.faceRules[face];
    placePoints(rule, faceCorners, dimension, points);
    if (curved?.offsets[face]) addOffsets(rule, curved.degree, curved.offsets[face], points);
    this.curvilinear?.straighten(points, rule.pointCount);
    this.gradients?.placeOn(face, rule, points, fromMonomials, this.curvilinear);
    this.faceMeans.fill(0, face * unknowns, (face + 1) * unknowns);
    for (let point = 0; point < pointsPerFace; point++) {
      const values = this.monomials.valuesAt(points, point < rule.pointCount ? point : 0, unknowns + 1);
      const start = face * unknowns * pointsPerFace + point;
      for (let l = 0; l < unknowns; l++) {
        let sum = values[l + 1] - moments[l + 1];
        for (let k = 0; k < l; k++)
          sum -= faceValues[start + k * pointsPerFace] * fromMonomials[k * unknowns + l];
        const value = sum / fromMonomials[l * unknowns + l];
        faceValues[start + l * pointsPerFace] = value;
        if (point < rule.pointCount) this.faceMeans[face * unknowns + l] += rule.weights[point] * value;
      }
    }
  }
}
