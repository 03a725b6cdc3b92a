import type { Mesh } from "../mesh/mesh.ts";
import { asStencilsSeeIt } from "../mesh/periodic/mirrors.ts";
import { SHAPES } from "../mesh/shapes.ts";
import { CellBasis } from "./fit/basis.ts";
import { LeastSquares } from "./fit/least-squares.ts";
import { unknownCount } from "./fit/monomials.ts";
import { ReferenceFrame } from "./fit/reference-frame.ts";
import { constrainAtWall, constraintWeightAt, type Extrapolation } from "./fit/wall-constraint.ts";
import { CurvilinearMap } from "./layers/curvilinear-map.ts";
import { LayerFit } from "./layers/layer-fit.ts";
import { type Flatness, flatAxes, lacksLayers, layering } from "./layers/layers.ts";
import type { FitRules, Stencil } from "./plan.ts";
import { type CellPlan, largeStencilSize } from "./plan.ts";
import { constantOf, floatsAt } from "./routines.ts";
import type { Neighbourhood } from "./stencils/neighbourhood.ts";
import { StencilSearch } from "./stencils/search.ts";

/** A fit with a greater gain is ill-conditioned. Inner cells of a good mesh have 2 to 9, corners up to this. */
const maxLebesgueConstant = (dimension: number, degree: number): number => 2 * dimension * (degree + 1);
/** Each draws the large stencil out further, and the last also spreads it over more cells. */
const WIDENINGS: [factor: number, isSparse: boolean][] = [
  [1.3, false],
  [1.25, false],
  [1.25, false],
  [0.7, true],
];
/** The asymmetry of a stencil at a boundary, and in a corner. */
const ONE_SIDED = 0.35;
const IN_CORNER = 0.66;
/** Above this degree, waves grow in the corners of walls that triangles fill. */
const CORNER_DEGREE = 4;
const DAMPING = 1e-3;

/** Builds the reconstruction operators of one cell at a time. Its arrays are the thread's, and last until the next cell. */
export class CellOperators {
  readonly basis: CellBasis;
  /** In the order of `CellPlan.stencils`. */
  readonly stencils: Stencil[];
  /** One for each wall ghost among the large stencil's members. */
  extrapolations: Extrapolation[] = [];
  private readonly plan: CellPlan;
  private readonly rules: FitRules;
  private readonly mesh: Mesh;
  private readonly frame: ReferenceFrame;
  private readonly search: StencilSearch;
  private readonly leastSquares: LeastSquares;
  private readonly layerFit: LayerFit;
  private readonly curvilinear: CurvilinearMap;
  /** By dimension, then degree. */
  private readonly unknownCounts: number[][];
  private readonly weights: Float64Array;
  private cell = 0;
  private isLogical = false;
  private isLayered = false;
  /** A fit of the present degree was well posed but for `lacksLayers`. */
  private wasShallow = false;
  private flat: Flatness = { axes: [], faces: 0 };

  constructor(given: Mesh, plan: CellPlan, rules: FitRules = {}) {
    const mesh = asStencilsSeeIt(given);
    const { degree } = plan.stencils[0];
    this.rules = rules;
    this.plan = plan;
    this.mesh = mesh;
    this.basis = new CellBasis(plan);
    this.frame = new ReferenceFrame(mesh);
    this.search = new StencilSearch(mesh, plan, rules);
    this.leastSquares = new LeastSquares(mesh, plan, this.frame, this.search.neighbourhood);
    this.layerFit = new LayerFit(mesh, plan, this.frame, this.search.neighbourhood, this.basis);
    this.curvilinear = new CurvilinearMap(mesh, degree);
    this.unknownCounts = [0, 1, 2, 3].map((span) =>
      Array.from({ length: degree + 1 }, (_, n) => unknownCount(span, n)),
    );
    this.weights = new Float64Array(plan.stencils[0].members);
    this.stencils = plan.stencils.map((size, index) => ({
      members: new Int32Array(size.members),
      matrix: floatsAt("STENCIL_MATRICES")
        .subarray(index * constantOf("MATRIX_ROOM"))
        .subarray(0, size.unknowns * size.members),
      lowMoments: floatsAt("LOW_MOMENTS").subarray(
        0,
        index === 0 ? this.unknownCounts[plan.dimension][2] * 4 * Math.ceil(size.members / 4) : 0,
      ),
      degree: 0,
    }));
  }

  get neighbourhood(): Neighbourhood {
    return this.search.neighbourhood;
  }

  /** Whether the large stencil has a lower degree than the scheme and the rules ask for. */
  get isReduced(): boolean {
    return this.stencils[0].degree < this.wantedDegree;
  }

  /** Bit k is set if the cell lacks directional stencil k. */
  get missingStencils(): number {
    return this.stencils.reduce((bits, { degree }, k) => (k > 0 && degree === 0 ? bits | (1 << k) : bits), 0);
  }

  build(cell: number): void {
    const { frame, plan, search, mesh } = this;
    this.cell = cell;
    frame.placeOn(cell);
    search.findAll(cell, frame, false);
    const layers = this.rules["thin-layers"] === "plain" ? "even" : layering(mesh, plan, frame, search);
    if (layers !== "even") search.findAll(cell, frame, true);
    const isBent = layers !== "even" && this.curvilinear.placeOn(cell, frame, search);
    // A thin curved cell may bend by many times its thickness, which no polynomial of its own space could follow.
    if (!plan.sharedBasis)
      this.basis.placeOn(
        frame.corners,
        frame.curved,
        frame.radius,
        isBent && frame.curved ? this.curvilinear : undefined,
      );
    this.isLogical = isBent || layers === "uneven";
    if (layers !== "even" && !this.isLogical) search.findAll(cell, frame, false);
    this.flat = flatAxes(mesh, cell);
    this.isLayered = isBent || this.flat.axes.length > 0;
    if (this.isLayered) this.layerFit.useCoordinates(isBent ? this.curvilinear : undefined, this.flat.axes);
    else this.leastSquares.useBasis(this.basis);
    if (this.extrapolations.length > 0) this.extrapolations = [];
    const isWellPosed = this.fitLarge(this.wantedDegree);
    for (let index = 1; index < plan.stencils.length; index++) this.fitDirectional(index, isWellPosed);
  }

  private get wantedDegree(): number {
    return Math.min(this.plan.stencils[0].degree, this.rules.degrees?.[this.cell] || Infinity);
  }

  /** The number of directions in which the cell's fits have gradients. */
  private get span(): number {
    return this.plan.dimension - this.flat.axes.length;
  }

  /** Widens, then lowers the degree. Returns false where the cells do not span every direction. */
  private fitLarge(highest: number): boolean {
    const { search, plan } = this;
    const isCornered = this.isInCorner();
    for (
      let degree = isCornered ? Math.min(CORNER_DEGREE, highest) : highest;
      degree > 0 && this.span > 0;
      degree--
    ) {
      this.wasShallow = false;
      if (this.fitOrWiden(degree, isCornered, true)) return true;
      // In a corner no widening may reach all layers, and a well-posed fit is then better than a lower degree.
      if (this.wasShallow && this.fitOrWiden(degree, isCornered, false)) return true;
    }
    this.isLayered = false;
    this.flat = { axes: [], faces: 0 };
    this.leastSquares.useBasis(this.basis);
    const count = search.cutAtShell(0, 3 * plan.dimension, 2);
    if (!this.fit(0, Math.min(2, count), count, DAMPING)) this.fit(0, 0, 0, 0);
    // Whatever it does along the mesh, the fit knows nothing across it.
    this.stencils[0].degree = 0;
    return false;
  }

  private fitOrWiden(degree: number, isCornered: boolean, needsLayers: boolean): boolean {
    const { search } = this;
    const fits = (): boolean => this.fitConstrained(degree, isCornered, needsLayers);
    if (fits()) return true;
    const isSaved = WIDENINGS.some(([factor, isSparse]) => {
      search.widenLarge(this.cell, factor, isSparse);
      return fits();
    });
    search.findAll(this.cell, this.frame, this.isLogical);
    return isSaved;
  }

  /** Fits the large stencil, and constrains it at the cell's walls. */
  private fitConstrained(degree: number, isCornered: boolean, needsLayers: boolean): boolean {
    const { cell, plan, search } = this;
    const walls = (this.rules.walls?.[cell] ?? 0) & ~this.flat.faces;
    const faces = walls ? [...Array(plan.faceCount).keys()].filter((face) => (walls >> face) & 1) : [];
    const unknowns = this.unknownCounts[this.span][degree];
    const isFull = degree === plan.stencils[0].degree;
    const size = isFull || isCornered ? largeStencilSize(plan.shapeIndex, this.span, degree) : 3 * unknowns;
    const most = Math.min(size, plan.stencils[0].members - faces.length);
    const count = search.cutAtShell(0, most, (isFull ? 1.5 : 2) * unknowns);
    if (!this.fit(0, degree, count, 0)) return false;
    if (needsLayers && lacksLayers(this.mesh, cell, this.stencils[0].members, degree)) {
      this.wasShallow = true;
      return false;
    }
    faces.forEach((face, i) => {
      const [weights, constraintWeight] = [
        this.weights.subarray(0, count),
        constraintWeightAt(plan.shapeIndex, face),
      ];
      const constrained = constrainAtWall(
        this.stencils[0],
        this.basis,
        face,
        weights,
        constraintWeight,
        count + i,
      );
      this.extrapolations.push({ cell, ...constrained });
    });
    return true;
  }

  private isInCorner(): boolean {
    const { name } = SHAPES[this.plan.shapeIndex];
    if (this.plan.stencils[0].degree <= CORNER_DEGREE || (name !== "tri" && name !== "prism")) return false;
    const { walls } = this.rules;
    return walls !== undefined && this.search.findAsymmetry() > IN_CORNER && this.reachesWall(walls);
  }

  private reachesWall(walls: Uint8Array): boolean {
    const { search, flat } = this;
    const isAtWall = (cell: number): boolean =>
      (walls[cell] & ~(flat.axes.length > 0 ? flatAxes(this.mesh, cell).faces : 0)) > 0;
    const entries = search.entries[0].subarray(0, search.counts[0]);
    return isAtWall(this.cell) || entries.some((entry) => isAtWall(search.neighbourhood.cells[entry]));
  }

  /**
   * Weights of 1/distance² halve the large stencil's error. But they make small stencils overshoot, and they let
   * waves grow on tetrahedra, and where a stencil is one-sided.
   */
  private findWeights(index: number, count: number): void {
    const { search, weights } = this;
    if (
      index > 0 ||
      this.rules["distance-weights"] === false ||
      this.span > 2 ||
      !(search.findAsymmetry() < ONE_SIDED)
    ) {
      for (let row = 0; row < count; row++) weights[row] = 1;
      return;
    }
    const { distances } = search.neighbourhood;
    const [entries] = search.entries;
    // Were one close neighbour to outweigh the rest, the jumps round that pair would change sign, and grow.
    const nearby = distances[entries[Math.min(this.plan.faceCount - 2 * this.flat.axes.length, count) - 1]];
    for (let row = 0; row < count; row++) weights[row] = Math.min(1, nearby / distances[entries[row]]);
  }

  /** A cone cut short by the boundary gets a compact linear fit, or none. */
  private fitDirectional(index: number, isWellPosed: boolean): void {
    const { search, span } = this;
    const { degree } = this.plan.stencils[index];
    const unknowns = this.unknownCounts[span][degree];
    const count = search.cutAtShell(index, 2 * unknowns, 1.5 * unknowns);
    if (!isWellPosed) {
      if (count > 0 && this.fit(index, 1, search.cutAtShell(index, span, 1), DAMPING)) return;
    } else {
      if (count >= 1.5 * unknowns && this.fit(index, degree, count, 0)) return;
      if (count >= span && this.fit(index, 1, search.cutAtShell(index, 2 * span, span), 0)) return;
    }
    this.fit(index, 0, 0, 0);
  }

  /** Fits a polynomial to the stencil's nearest `count` cells, and tells whether the fit is well posed. */
  private fit(index: number, degree: number, count: number, damping: number): boolean {
    const { cells } = this.search.neighbourhood;
    const { dimension } = this.plan;
    const entries = this.search.entries[index];
    const stencil = this.stencils[index];
    const { members, matrix, lowMoments } = stencil;
    const unknowns = this.unknownCounts[dimension][degree];
    if (damping === 0 && count < this.unknownCounts[this.span][degree]) return false;
    if (count < members.length || unknowns * count < matrix.length) {
      members.fill(this.cell);
      matrix.fill(0);
      lowMoments.fill(0);
    }
    for (let row = 0; row < count; row++) members[row] = cells[entries[row]];
    stencil.degree = degree;
    if (degree === 0) return true;
    this.findWeights(index, count);
    const solver = this.isLayered ? this.layerFit : this.leastSquares;
    const lebesgueConstant = solver.solve(
      { entries, count, unknowns, damping },
      this.weights,
      members.length,
      matrix,
      lowMoments,
    );
    return lebesgueConstant <= maxLebesgueConstant(dimension, degree);
  }
}
