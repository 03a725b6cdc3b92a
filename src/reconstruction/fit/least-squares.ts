import { isCurvedCell } from "../../mesh/curves/curves.ts";
import { CellQuadrature } from "../../mesh/geometry/cell-quadrature.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { CellPlan } from "../plan.ts";
import { floatsAt, routines } from "../routines.ts";
import { isPlainSimplex } from "../stencils/cell-cache.ts";
import type { Neighbourhood } from "../stencils/neighbourhood.ts";
import type { CellBasis } from "./basis.ts";
import { CurvedRule, type PlacedRule } from "./curved-rule.ts";
import { Monomials } from "./monomials.ts";
import type { ReferenceFrame } from "./reference-frame.ts";

const MONOMIALS = floatsAt("MONOMIALS");
const OWN_MOMENTS = floatsAt("OWN_MOMENTS");
const FROM_MONOMIALS = floatsAt("FROM_MONOMIALS");
const FACE_MEANS = floatsAt("FACE_MEANS");
const FRAME = floatsAt("FRAME");
const WEIGHTS = floatsAt("WEIGHTS");
const RULE_WEIGHTS = floatsAt("RULE_WEIGHTS");
const RULE_POINTS = floatsAt("RULE_POINTS");

export interface Fit {
  /** Entries of the neighbourhood, nearest first, and how many of them to use. */
  entries: Int32Array;
  count: number;
  unknowns: number;
  /** Above zero, the fit also minimises damping² · β, so that any stencil has one. */
  damping: number;
}

/** Fits polynomials to the averages of a cell's neighbours, in its reference space. */
export class LeastSquares {
  private readonly mesh: Mesh;
  private readonly plan: CellPlan;
  private readonly frame: ReferenceFrame;
  private readonly neighbourhood: Neighbourhood;
  private readonly monomials: Monomials;
  private readonly corners = new Float64Array(24);
  private readonly quadrature: CellQuadrature;
  private readonly curvedRule: CurvedRule;

  constructor(mesh: Mesh, plan: CellPlan, frame: ReferenceFrame, neighbourhood: Neighbourhood) {
    this.mesh = mesh;
    this.plan = plan;
    this.frame = frame;
    this.neighbourhood = neighbourhood;
    this.monomials = new Monomials(plan.dimension, plan.stencils[0].degree);
    this.curvedRule = new CurvedRule(mesh, frame, plan.stencils[0].degree + (plan.isRevolved ? 1 : 0));
    this.quadrature = new CellQuadrature(plan.dimension, plan.stencils[0].degree);
  }

  /** Call this for each cell, before its fits. */
  useBasis({ moments, fromMonomials, faceMeans }: CellBasis): void {
    MONOMIALS.set(this.monomials.table);
    for (let m = 0; m < this.monomials.count; m++) OWN_MOMENTS[m] = moments[m];
    FROM_MONOMIALS.set(fromMonomials);
    FACE_MEANS.set(faceMeans);
    for (let i = 0; i < 12; i++) FRAME[i] = i < 9 ? this.frame.toReference[i] : this.frame.origin[i - 9];
  }

  /**
   * Writes the matrix, with rows `width` apart, and the low moments that `Stencil` describes. Returns the fit's
   * Lebesgue constant, which is infinite if there is no fit.
   */
  solve(
    fit: Fit,
    weights: Float64Array,
    width: number,
    matrix: Float64Array,
    lowMoments: Float64Array,
  ): number {
    const { count, unknowns, damping } = fit;
    const { faceCount, stencils } = this.plan;
    const height = 4 * Math.ceil((count + (damping > 0 ? unknowns : 0)) / 4);
    this.findMoments(fit, height);
    for (let row = 0; row < count; row++) WEIGHTS[row] = weights[row];
    const stride = 4 * Math.ceil(width / 4);
    routines.keepLowMoments(count, Math.min(unknowns, lowMoments.length / stride), height, stride);
    if (!routines.solve(count, unknowns, height, stencils[0].unknowns, damping)) return Infinity;
    routines.narrow(count, unknowns, height, width, matrix.byteOffset);
    return routines.lebesgueConstant(count, unknowns, height, stencils[0].unknowns, faceCount);
  }

  /** Simplices have a formula, which takes all members at once; other shapes need quadrature. */
  private findMoments({ entries, count, unknowns }: Fit, height: number): void {
    const { dimension } = this.mesh;
    const simplices = routines.mapSimplices(entries.byteOffset, count, dimension, height);
    if (simplices > 0) routines.averageOverSimplices(dimension, unknowns, height);
    for (let row = 0; row < count && simplices < count; row++) {
      if (isPlainSimplex(this.mesh, this.neighbourhood.cells[entries[row]])) continue;
      const rule = this.ruleOn(entries[row]);
      RULE_WEIGHTS.set(rule.weights);
      RULE_POINTS.set(rule.points);
      routines.averageByRule(rule.count, dimension, unknowns, row, height);
    }
  }

  private ruleOn(entry: number): PlacedRule {
    const { corners, quadrature, mesh } = this;
    const { cells, shifts } = this.neighbourhood;
    const cell = cells[entry];
    if (this.plan.isRevolved || isCurvedCell(mesh, cell)) return this.curvedRule.placeOn(cell, shifts, entry);
    this.frame.mapCorners(cell, shifts, entry, corners, 0, 1);
    quadrature.placeOnCorners(mesh.cellShapes[cell], corners);
    return quadrature;
  }
}
