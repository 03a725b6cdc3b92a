import type { Mesh } from "../mesh/mesh.ts";
import { CellBasis } from "./basis.ts";
import { LeastSquares } from "./least-squares.ts";
import { Monomials, unknownCount } from "./monomials.ts";
import type { CellPlan } from "./plan.ts";
import { ReferenceFrame } from "./reference-frame.ts";
import { StencilSearch } from "./stencils.ts";

/** A fit with a greater gain is ill-conditioned. Inner cells of a good mesh have 2 to 9, corners up to this. */
const mostGain = (dimension: number, degree: number): number => 2 * dimension * (degree + 1);
const WIDENINGS = [1.3, 1.25, 1.25];
const ONE_SIDED = 0.35;
const DAMPING = 1e-3;

export interface Stencil {
  /** Mesh cells; spare places hold the cell itself. */
  readonly members: Int32Array;
  /** Takes each member's average less the cell's to coefficients in the cell's basis. By rows. */
  readonly matrix: Float64Array;
  /** Each member's centre less the cell's, in reference space, three numbers each. */
  readonly centres: Float64Array;
  /** The degree reached; 0 for a directional stencil that the cell lacks. */
  degree: number;
}

/** Builds the reconstruction operators of one cell at a time, reusing its arrays. */
export class CellOperators {
  readonly basis: CellBasis;
  /** In the order of `CellPlan.stencils`. */
  readonly stencils: Stencil[];
  private readonly mesh: Mesh;
  private readonly plan: CellPlan;
  private readonly frame: ReferenceFrame;
  private readonly search: StencilSearch;
  private readonly monomials: Monomials;
  private readonly leastSquares: LeastSquares;
  private readonly unknownsByDegree: number[];
  private readonly corners = new Float64Array(24);
  /** Monomial averages by entry of the neighbourhood, which stencils share, and how many each has. */
  private readonly moments: Float64Array;
  private readonly momentCounts: Uint8Array;
  private cell = 0;

  constructor(mesh: Mesh, plan: CellPlan) {
    const { degree, unknowns, members } = plan.stencils[0];
    this.mesh = mesh;
    this.plan = plan;
    this.basis = new CellBasis(plan);
    this.frame = new ReferenceFrame(mesh);
    this.search = new StencilSearch(mesh, plan);
    this.monomials = new Monomials(plan.dimension, degree);
    this.leastSquares = new LeastSquares(members, unknowns);
    this.unknownsByDegree = Array.from({ length: degree + 1 }, (_, n) => unknownCount(plan.dimension, n));
    this.momentCounts = new Uint8Array(this.search.neighbourhood.cells.length);
    this.moments = new Float64Array(this.momentCounts.length * (unknowns + 1));
    this.stencils = plan.stencils.map((size) => ({
      members: new Int32Array(size.members),
      matrix: new Float64Array(size.unknowns * size.members),
      centres: new Float64Array(3 * size.members),
      degree: 0,
    }));
  }

  build(cell: number): void {
    const { frame, plan } = this;
    this.cell = cell;
    frame.placeOn(cell);
    if (!plan.sharedBasis) this.basis.placeOn(frame.corners);
    this.findStencils();
    const isSound = this.fitLarge();
    for (let index = 1; index < plan.stencils.length; index++) this.fitDirectional(index, isSound);
  }

  private findStencils(): void {
    this.search.findAll(this.cell, this.frame);
    this.momentCounts.fill(0);
  }

  /** Widens, then lowers the degree. Returns false where the cells do not span every direction. */
  private fitLarge(): boolean {
    const { search } = this;
    const full = this.plan.stencils[0].degree;
    for (let degree = full; degree > 0; degree--) {
      if (this.fit(0, degree, search.counts[0], 0)) return true;
      const isSaved = WIDENINGS.some((factor) => {
        search.widenLarge(this.cell, factor);
        this.momentCounts.fill(0);
        return this.fit(0, degree, search.counts[0], 0);
      });
      this.findStencils();
      if (isSaved) return true;
    }
    if (!this.fit(0, Math.min(2, search.counts[0]), search.counts[0], DAMPING)) this.fit(0, 0, 0, 0);
    // Whatever it does along the mesh, the fit knows nothing across it.
    this.stencils[0].degree = 0;
    return false;
  }

  /** A cone cut short by the boundary gets a compact linear fit, or none. */
  private fitDirectional(index: number, isSound: boolean): void {
    const { degree, unknowns } = this.plan.stencils[index];
    const { dimension } = this.plan;
    const count = this.search.counts[index];
    if (!isSound) {
      if (count > 0 && this.fit(index, 1, this.search.cutAtShell(index, dimension, 1), DAMPING)) return;
    } else {
      if (count >= 1.5 * unknowns && this.fit(index, degree, count, 0)) return;
      if (
        count >= dimension &&
        this.fit(index, 1, this.search.cutAtShell(index, 2 * dimension, dimension), 0)
      )
        return;
    }
    this.fit(index, 0, 0, 0);
  }

  /** Fits a polynomial to the stencil's nearest `count` cells, and tells whether the fit is sound. */
  private fit(index: number, degree: number, count: number, damping: number): boolean {
    const { leastSquares, moments, basis } = this;
    const { columns, height, rowWeights } = leastSquares;
    const { cells, distances } = this.search.neighbourhood;
    const entries = this.search.entries[index];
    const stencil = this.stencils[index];
    const { members, matrix, centres } = stencil;
    const unknowns = this.unknownsByDegree[degree];
    if (damping === 0 && count < unknowns) return false;
    if (count < members.length || unknowns * count < matrix.length) {
      members.fill(this.cell);
      matrix.fill(0);
      centres.fill(0);
    }
    // Weights of 1/distance² halve the large stencil's error. But they make small stencils overshoot, and
    // they let waves grow where a stencil is one-sided, or on tetrahedra.
    const isWeighted = index === 0 && this.plan.dimension === 2 && this.search.findLean() < ONE_SIDED;
    for (let row = 0; row < count; row++) {
      const entry = entries[row];
      const weight = isWeighted ? distances[entries[0]] / distances[entry] : 1;
      const start = this.momentsOf(entry, unknowns + 1);
      members[row] = cells[entry];
      rowWeights[row] = weight;
      for (let m = 1; m <= unknowns; m++) {
        columns[(m - 1) * height + row] = weight * (moments[start + m] - basis.moments[m]);
      }
      for (let axis = 0; axis < this.plan.dimension; axis++) {
        centres[3 * row + axis] = moments[start + axis + 1] - basis.moments[axis + 1];
      }
    }
    stencil.degree = degree;
    return (
      leastSquares.solve(count, unknowns, basis, damping, matrix, members.length) &&
      this.gain(stencil, unknowns) <= mostGain(this.plan.dimension, degree)
    );
  }

  /** The Lebesgue constant: how large a face's mean value can be when no average exceeds one. */
  private gain({ matrix, members }: Stencil, unknowns: number): number {
    const { faceMeans } = this.basis;
    const columns = members.length;
    let gain = 0;
    for (let start = 0; start < faceMeans.length; start += this.basis.unknowns) {
      let others = 0;
      let own = 1;
      for (let column = 0; column < columns; column++) {
        let weight = 0;
        for (let row = 0; row < unknowns; row++)
          weight += faceMeans[start + row] * matrix[row * columns + column];
        others += Math.abs(weight);
        own -= weight;
      }
      gain = Math.max(gain, others + Math.abs(own));
    }
    return gain;
  }

  /** Returns where the entry's monomial averages start in `moments`. */
  private momentsOf(entry: number, count: number): number {
    const start = entry * this.monomials.count;
    if (this.momentCounts[entry] < count) {
      const { cells, shifts } = this.search.neighbourhood;
      this.frame.mapCorners(cells[entry], shifts, entry, this.corners);
      this.monomials.average(this.mesh.cellShapes[cells[entry]], this.corners, count, this.moments, start);
      this.momentCounts[entry] = count;
    }
    return start;
  }
}
