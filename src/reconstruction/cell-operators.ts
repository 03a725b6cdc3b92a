import type { Mesh } from "../mesh/mesh.ts";
import { SHAPES } from "../mesh/shapes.ts";
import { CellBasis } from "./basis.ts";
import { LeastSquares } from "./least-squares.ts";
import { unknownCount } from "./monomials.ts";
import type { Neighbourhood } from "./neighbourhood.ts";
import type { CellPlan } from "./plan.ts";
import { ReferenceFrame } from "./reference-frame.ts";
import { StencilSearch } from "./stencils.ts";
import { type Extrapolation, holdToWall } from "./wall-condition.ts";

/** A fit with a greater gain is ill-conditioned. Inner cells of a good mesh have 2 to 9, corners up to this. */
const mostGain = (dimension: number, degree: number): number => 2 * dimension * (degree + 1);
/** Each draws the large stencil out further, and the last also spreads it over more cells. */
const WIDENINGS: [factor: number, isSparse: boolean][] = [
  [1.3, false],
  [1.25, false],
  [1.25, false],
  [0.7, true],
];
/** The lean of a stencil at a boundary, and in a corner. */
const ONE_SIDED = 0.35;
const IN_CORNER = 0.66;
/** Above this degree, waves grow in the corners of walls that triangles fill. */
const CORNER_DEGREE = 4;
const DAMPING = 1e-3;
/** The stretch of a cell five times as long as it is thick. */
const THIN = 2.5;
/**
 * What an even mesh stays within: a neighbour's distance out of line, in cell widths, and the ratio of the
 * greatest volume in the large stencil to the least. Simplices vary more, even on a good mesh.
 */
const EVEN = { simplex: { misalignment: 1, grading: 4 }, other: { misalignment: 0.2, grading: 2 } };

export interface Stencil {
  /** Mesh cells, then images, which are negative; spare places hold the cell itself. */
  readonly members: Int32Array;
  /** Takes each member's average less the cell's to coefficients in the cell's basis. By rows. */
  readonly matrix: Float64Array;
  /**
   * For the large stencil: each member's average of each monomial up to degree 2, less the cell's. By
   * monomial, with rows padded to a multiple of four.
   */
  readonly lowMoments: Float64Array;
  /** The degree reached; 0 for a directional stencil that the cell lacks. */
  degree: number;
}

/** Builds the reconstruction operators of one cell at a time, reusing its arrays. */
export class CellOperators {
  readonly basis: CellBasis;
  /** In the order of `CellPlan.stencils`. */
  readonly stencils: Stencil[];
  /** One for each image among the large stencil's members. */
  extrapolations: Extrapolation[] = [];
  private readonly plan: CellPlan;
  private readonly walls: Uint8Array | undefined;
  private readonly cellVolumes: Float64Array;
  private readonly frame: ReferenceFrame;
  private readonly search: StencilSearch;
  private readonly leastSquares: LeastSquares;
  private readonly unknownsByDegree: number[];
  private cell = 0;

  /** `walls` has, for each cell, a bit for each face that its large fit is held to. */
  constructor(mesh: Mesh, plan: CellPlan, walls?: Uint8Array) {
    const { degree } = plan.stencils[0];
    this.walls = walls;
    this.plan = plan;
    this.cellVolumes = mesh.cellVolumes;
    this.basis = new CellBasis(plan);
    this.frame = new ReferenceFrame(mesh);
    this.search = new StencilSearch(mesh, plan);
    this.leastSquares = new LeastSquares(mesh, plan, this.frame, this.search.neighbourhood);
    this.unknownsByDegree = Array.from({ length: degree + 1 }, (_, n) => unknownCount(plan.dimension, n));
    this.stencils = plan.stencils.map((size, index) => ({
      members: new Int32Array(size.members),
      matrix: new Float64Array(size.unknowns * size.members),
      lowMoments: new Float64Array(
        index === 0 ? this.unknownsByDegree[2] * 4 * Math.ceil(size.members / 4) : 0,
      ),
      degree: 0,
    }));
  }

  get neighbourhood(): Neighbourhood {
    return this.search.neighbourhood;
  }

  /** Whether the large stencil has a lower degree than the scheme's. */
  get isReduced(): boolean {
    return this.stencils[0].degree < this.plan.stencils[0].degree;
  }

  /** Bit k is set if the cell lacks directional stencil k. */
  get missingStencils(): number {
    return this.stencils.reduce((bits, { degree }, k) => (k > 0 && degree === 0 ? bits | (1 << k) : bits), 0);
  }

  build(cell: number): void {
    const { frame, plan } = this;
    this.cell = cell;
    frame.placeOn(cell);
    if (!plan.sharedBasis) this.basis.placeOn(frame.corners);
    this.leastSquares.useBasis(this.basis);
    this.search.findAll(cell, frame);
    if (this.extrapolations.length > 0) this.extrapolations = [];
    const isSound = this.fitLarge();
    for (let index = 1; index < plan.stencils.length; index++) this.fitDirectional(index, isSound);
  }

  /** Widens, then lowers the degree. Returns false where the cells do not span every direction. */
  private fitLarge(): boolean {
    const { search } = this;
    const isCornered = this.isInCorner();
    const highest = this.isInBoundaryLayer() ? 2 : isCornered ? CORNER_DEGREE : this.plan.stencils[0].degree;
    for (let degree = highest; degree > 0; degree--) {
      const fits = (): boolean => this.fitAndHold(degree, isCornered ? 2 : 3);
      if (fits()) return true;
      const isSaved = WIDENINGS.some(([factor, isSparse]) => {
        search.widenLarge(this.cell, factor, isSparse);
        return fits();
      });
      search.findAll(this.cell, this.frame);
      if (isSaved) return true;
    }
    const count = search.cutAtShell(0, 3 * this.plan.dimension, 2);
    if (!this.fit(0, Math.min(2, count), count, DAMPING)) this.fit(0, 0, 0, 0);
    // Whatever it does along the mesh, the fit knows nothing across it.
    this.stencils[0].degree = 0;
    return false;
  }

  /** Fits the large stencil, with at most `surplus` members for each unknown, and holds it to the cell's walls. */
  private fitAndHold(degree: number, surplus: number): boolean {
    const { cell, plan } = this;
    const walls = this.walls?.[cell] ?? 0;
    const faces = walls ? [...Array(plan.faceCount).keys()].filter((face) => (walls >> face) & 1) : [];
    const unknowns = this.unknownsByDegree[degree];
    const room = plan.stencils[0].members - faces.length;
    const count =
      degree === plan.stencils[0].degree
        ? this.search.cutAtShell(0, room, 1.5 * unknowns)
        : this.search.cutAtShell(0, Math.min(room, surplus * unknowns), 2 * unknowns);
    if (!this.fit(0, degree, count, 0)) return false;
    faces.forEach((face, i) => {
      const rowWeights = this.leastSquares.rowWeights(count);
      this.extrapolations.push({
        cell,
        ...holdToWall(this.stencils[0], this.basis, face, rowWeights, count + i),
      });
    });
    return true;
  }

  private isInCorner(): boolean {
    const { name } = SHAPES[this.plan.shapeIndex];
    if (this.plan.stencils[0].degree <= CORNER_DEGREE || (name !== "tri" && name !== "prism")) return false;
    return this.reachesWall() && this.search.findLean() > IN_CORNER;
  }

  private reachesWall(): boolean {
    const { walls, search } = this;
    if (!walls) return false;
    const entries = search.entries[0].subarray(0, search.counts[0]);
    return walls[this.cell] > 0 || entries.some((entry) => walls[search.neighbourhood.cells[entry]] > 0);
  }

  /**
   * Weights of 1/distance² halve the large stencil's error. But they make small stencils overshoot, and they let
   * waves grow on tetrahedra, in corners, and at a boundary that the fits are not held to.
   */
  private isWeighted(index: number): boolean {
    if (index > 0 || this.plan.dimension > 2) return false;
    const lean = this.search.findLean();
    return lean < ONE_SIDED || (lean < IN_CORNER && this.reachesWall());
  }

  /**
   * Whether the cell is one of thin layers that bend or grow. Above degree 2, fits there leave streaks along
   * the wall undamped, which can separate the flow and keep it from settling.
   */
  private isInBoundaryLayer(): boolean {
    const { frame, plan, search } = this;
    if (frame.stretch <= THIN) return false;
    const even = plan.faceCount === plan.dimension + 1 ? EVEN.simplex : EVEN.other;
    const volumes = Array.from(
      search.entries[0].subarray(0, search.counts[0]),
      (entry) => this.cellVolumes[search.neighbourhood.cells[entry]],
    );
    const grading = Math.max(...volumes) / Math.min(...volumes);
    return grading > even.grading || frame.misalignment(this.cell) > even.misalignment;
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
    const { cells } = this.search.neighbourhood;
    const { dimension } = this.plan;
    const entries = this.search.entries[index];
    const stencil = this.stencils[index];
    const { members, matrix, lowMoments } = stencil;
    const unknowns = this.unknownsByDegree[degree];
    if (damping === 0 && count < unknowns) return false;
    if (count < members.length || unknowns * count < matrix.length) {
      members.fill(this.cell);
      matrix.fill(0);
      lowMoments.fill(0);
    }
    for (let row = 0; row < count; row++) members[row] = cells[entries[row]];
    stencil.degree = degree;
    const fit = { entries, count, unknowns, isWeighted: this.isWeighted(index), damping };
    return this.leastSquares.solve(fit, members.length, matrix, lowMoments) <= mostGain(dimension, degree);
  }
}
