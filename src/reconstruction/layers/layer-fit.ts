import { dot, gramSolver } from "../../common/algebra.ts";
import { CellQuadrature } from "../../mesh/geometry/cell-quadrature.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { CellBasis } from "../fit/basis.ts";
import type { Fit } from "../fit/least-squares.ts";
import { Monomials } from "../fit/monomials.ts";
import { pseudoInverse } from "../fit/pseudo-inverse.ts";
import type { ReferenceFrame } from "../fit/reference-frame.ts";
import type { CellPlan } from "../plan.ts";
import type { Neighbourhood } from "../stencils/neighbourhood.ts";
import type { CurvilinearMap } from "./curvilinear-map.ts";

/**
 * Fits polynomials in coordinates that suit layers: straightened by a bend, or without the axes along which the mesh
 * is one cell thick. It then restates them in the cell's basis, so that the engines see a fit like any other.
 */
export class LayerFit {
  private readonly mesh: Mesh;
  private readonly plan: CellPlan;
  private readonly frame: ReferenceFrame;
  private readonly neighbourhood: Neighbourhood;
  private readonly basis: CellBasis;
  private readonly monomials: Monomials;
  private readonly quadrature: CellQuadrature;
  private readonly bentQuadrature: CellQuadrature;
  /** For products of two monomials, over the cell itself. */
  private readonly ownQuadrature: CellQuadrature;
  private readonly corners = new Float64Array(24);
  private curvilinear: CurvilinearMap | undefined;
  /** The monomials in use, without the constant. */
  private used: number[] = [];
  private own: Float64Array = new Float64Array(0);
  /** By number of unknowns; see `restatement`. */
  private readonly restatements = new Map<number, Float64Array[]>();
  /** By mesh cell, for those that are met without a periodic shift: the fits of one cell share most of them. */
  private readonly averages = new Map<number, Float64Array>();

  constructor(
    mesh: Mesh,
    plan: CellPlan,
    frame: ReferenceFrame,
    neighbourhood: Neighbourhood,
    basis: CellBasis,
  ) {
    const { degree } = plan.stencils[0];
    this.mesh = mesh;
    this.plan = plan;
    this.frame = frame;
    this.neighbourhood = neighbourhood;
    this.basis = basis;
    this.monomials = new Monomials(plan.dimension, degree);
    this.quadrature = new CellQuadrature(plan.dimension, degree + (plan.isRevolved ? 1 : 0));
    this.bentQuadrature = new CellQuadrature(plan.dimension, degree + 2);
    this.ownQuadrature = new CellQuadrature(plan.dimension, 2 * degree);
  }

  /** Call this for each cell, before its fits. */
  useCoordinates(curvilinear: CurvilinearMap | undefined, flatAxes: number[]): void {
    const { exponents } = this.monomials;
    this.curvilinear = curvilinear;
    this.used = [...exponents.keys()].filter(
      (m) => m > 0 && flatAxes.every((axis) => exponents[m][axis] === 0),
    );
    this.averages.clear();
    this.own = this.averagesOver(0);
    this.restatements.clear();
  }

  /** As `LeastSquares.solve`, with given weights and no damping. */
  solve(
    fit: Fit,
    weights: Float64Array,
    width: number,
    matrix: Float64Array,
    lowMoments: Float64Array,
  ): number {
    const { entries, count, unknowns } = fit;
    const used = this.used.filter((m) => m <= unknowns);
    const stride = 4 * Math.ceil(width / 4);
    lowMoments.fill(0);
    const rows = Array.from(entries.subarray(0, count), (entry, row) => {
      const averages = this.averagesOver(entry);
      for (const m of used)
        if (m * stride <= lowMoments.length) lowMoments[(m - 1) * stride + row] = averages[m] - this.own[m];
      return used.map((m) => averages[m] - this.own[m]);
    });
    const inverse = pseudoInverse(rows, weights, 0);
    if (!inverse) return Infinity;
    const restatement = this.restatements.get(unknowns) ?? this.restatement(used, unknowns);
    this.restatements.set(unknowns, restatement);
    matrix.fill(0);
    restatement.forEach((coefficients, i) => {
      const row = inverse[i];
      for (let l = 0; l < unknowns; l++) {
        if (coefficients[l] === 0) continue;
        for (let j = 0; j < count; j++) matrix[l * width + j] += coefficients[l] * row[j];
      }
    });
    return this.lebesgueConstant(matrix, width, unknowns);
  }

  /** Leaves a rule's points on an entry's cell, in the fit's coordinates. */
  private place(quadrature: CellQuadrature, entry: number): void {
    const { cells, shifts } = this.neighbourhood;
    const { curvilinear, corners, mesh } = this;
    const cell = cells[entry];
    this.frame.mapCorners(cell, shifts, entry, corners, 0, 1);
    const curved = this.frame.mapCurved(cell);
    const isAngular = curvilinear?.isAngular && !curved;
    const { radius } = this.frame;
    if (radius && isAngular) quadrature.placeOnCorners(mesh.cellShapes[cell], corners);
    const unbent = radius && isAngular ? quadrature.points.slice() : undefined;
    if (isAngular) curvilinear.straighten(corners, mesh.cellNodeStart[cell + 1] - mesh.cellNodeStart[cell]);
    quadrature.placeOnCorners(mesh.cellShapes[cell], corners, curved);
    if (radius) quadrature.weighByRadius(radius, unbent);
    if (curvilinear && !isAngular) curvilinear.straighten(quadrature.points, quadrature.count);
  }

  private averagesOver(entry: number): Float64Array {
    const { cells, shifts } = this.neighbourhood;
    const isShifted = shifts[3 * entry] !== 0 || shifts[3 * entry + 1] !== 0 || shifts[3 * entry + 2] !== 0;
    const known = isShifted ? undefined : this.averages.get(cells[entry]);
    if (known) return known;
    const averages = new Float64Array(this.monomials.count);
    const rule = this.curvilinear ? this.bentQuadrature : this.quadrature;
    this.place(rule, entry);
    this.monomials.sumOver(rule, averages.length, averages);
    if (!isShifted) this.averages.set(cells[entry], averages);
    return averages;
  }

  /** For each monomial in use: the coefficients in the cell's basis that come nearest to it over the cell. */
  private restatement(used: number[], unknowns: number): Float64Array[] {
    const { ownQuadrature: rule, basis } = this;
    let nearest: Float64Array[];
    if (this.curvilinear && !basis.curvilinear) {
      this.place(rule, 0);
      const straightened = this.deviations(this.own, unknowns);
      rule.placeOnCorners(this.plan.shapeIndex, this.frame.corners);
      if (this.frame.radius) rule.weighByRadius(this.frame.radius);
      const columns = this.deviations(basis.moments, unknowns);
      const solve = gramSolver(columns);
      nearest = used.map((m) => solve(columns.map((column) => dot(column, straightened[m - 1]))));
    } else nearest = used.map((m) => new Float64Array(unknowns).fill(1, m - 1, m));
    for (const coefficients of nearest) {
      for (let row = 0; row < unknowns; row++) {
        let sum = 0;
        for (let l = row; l < unknowns; l++)
          sum += coefficients[l] * basis.fromMonomials[row * basis.unknowns + l];
        coefficients[row] = sum;
      }
    }
    return nearest;
  }

  /** By monomial, then point of the cell's own rule: its value less its mean, times the root of the point's weight. */
  private deviations(means: Float64Array, unknowns: number): Float64Array[] {
    const { points, weights, count } = this.ownQuadrature;
    const columns = Array.from({ length: unknowns }, () => new Float64Array(count));
    for (let point = 0; point < count; point++) {
      const values = this.monomials.valuesAt(points, point, unknowns + 1);
      const root = Math.sqrt(weights[point]);
      for (let l = 0; l < unknowns; l++) columns[l][point] = root * (values[l + 1] - means[l + 1]);
    }
    return columns;
  }

  /** As the routine of that name. */
  private lebesgueConstant(matrix: Float64Array, width: number, unknowns: number): number {
    const { faceMeans, unknowns: size } = this.basis;
    let greatest = 0;
    for (let face = 0; face < this.plan.faceCount; face++) {
      let [others, own] = [0, 1];
      for (let j = 0; j < width; j++) {
        let weight = 0;
        for (let l = 0; l < unknowns; l++) weight += faceMeans[face * size + l] * matrix[l * width + j];
        others += Math.abs(weight);
        own -= weight;
      }
      greatest = Math.max(greatest, others + Math.abs(own));
    }
    return greatest;
  }
}
