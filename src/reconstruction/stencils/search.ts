import type { Mesh } from "../../mesh/mesh.ts";
import { SHAPES } from "../../mesh/shapes.ts";
import { IDENTITY, type ReferenceFrame } from "../fit/reference-frame.ts";
import type { CellPlan, FitRules } from "../plan.ts";
import { constantOf, integersAt } from "../routines.ts";
import { placeCones } from "./cones.ts";
import { Neighbourhood } from "./neighbourhood.ts";

/** As a fraction of the stencil's radius. At order 5, cells that grow by a seventh from one to the next reach it. */
const MAX_GRADING = 0.2;

/**
 * Where cells grow fast, most of the nearest lie on the fine side. Flow that comes from the coarse side then meets
 * a stencil that leans downwind, and waves grow. It shows as a gap between the members' centre and their volume's.
 */
export function isSteeplyGraded(
  { cellVolumes }: Mesh,
  { cells, offsets, distances }: Neighbourhood,
  entries: Int32Array,
  count: number,
  metric: Float64Array,
): boolean {
  let volume = 0;
  let squares = 0;
  for (let i = 0; i < count; i++) {
    const entry = entries[i];
    volume += cellVolumes[cells[entry]];
    squares += distances[entry];
  }
  let x = 0;
  let y = 0;
  let z = 0;
  for (let i = 0; i < count; i++) {
    const entry = entries[i];
    const weight = cellVolumes[cells[entry]] / volume - 1 / count;
    x += weight * offsets[3 * entry];
    y += weight * offsets[3 * entry + 1];
    z += weight * offsets[3 * entry + 2];
  }
  let gap = 0;
  for (let row = 0; row < 9; row += 3)
    gap += (metric[row] * x + metric[row + 1] * y + metric[row + 2] * z) ** 2;
  return gap * count > MAX_GRADING ** 2 * squares;
}

/** Above this stretch, a simplex measures distance in its reference space. Other shapes always do. */
const STRETCHED = 1.5;
/** A nearer cell may lie behind a farther one, so the walk goes on this far past the last one needed. */
const SEARCH_RADIUS_FACTOR = 1.1;
/** A cone that points out of the mesh never fills; give up at this multiple of the cells wanted. */
const MAX_VISITED_FACTOR = 2.5;
/** Regular prisms lie 0.58 apart within a layer, and a stencil needs as many layers as it is cells wide. */
const PRISM_LAYER = { ball: 0.5, cone: 0.7 };
/** A ball holds up to this many times the prisms of the double cone within it. */
const PRISM_SURPLUS = 2.2;
const TIE = 1 + 1e-6;

/** Chooses the members of one cell's stencils, as entries of `neighbourhood`, nearest first. */
export class StencilSearch {
  readonly neighbourhood: Neighbourhood;
  /** In the order of `CellPlan.stencils`. */
  readonly entries: Int32Array[];
  readonly counts = integersAt("STENCIL_COUNTS");
  private readonly mesh: Mesh;
  private readonly plan: CellPlan;

  private readonly metric = new Float64Array(9);
  private readonly asymmetry = new Float64Array(3);
  private readonly isSimplex: boolean;
  private readonly isPrism: boolean;
  private readonly mayGrade: boolean;
  /** The large stencil is a double cone. A quadratic needs the ball's wider layers above and below. */
  private readonly isConical: boolean;
  /** What the large stencil is ordered by, for each entry: as a rule, its distance. */
  private readonly ranks: Float64Array;
  /** Set while the walk unfolds. */
  private toPhysical: Float64Array | undefined;

  constructor(mesh: Mesh, plan: CellPlan, rules: FitRules) {
    const [large, directional] = plan.stencils;
    const wanted = Math.max(large.members, plan.faceCount * (directional?.members ?? 0));
    this.mesh = mesh;
    this.plan = plan;
    this.neighbourhood = new Neighbourhood(mesh, Math.ceil(MAX_VISITED_FACTOR * wanted));
    this.entries = plan.stencils.map((_, k) =>
      integersAt("STENCIL_ENTRIES").subarray(k * constantOf("STENCIL_ROOM")),
    );
    this.isSimplex = SHAPES[plan.shapeIndex].corners.length === plan.dimension + 1;
    this.isPrism = SHAPES[plan.shapeIndex].name === "prism";
    this.isConical = this.isPrism && large.degree > 2 && rules["prism-cones"] !== false;
    this.mayGrade = large.degree > 2 && rules["graded-distance"] !== false;
    this.ranks = this.isConical ? new Float64Array(constantOf("MAX_ENTRIES")) : this.neighbourhood.distances;
  }

  findAll(cell: number, frame: ReferenceFrame, isLogical: boolean): void {
    const { metric, neighbourhood } = this;
    this.toPhysical = isLogical ? frame.toPhysical : undefined;
    const source = this.isSimplex && frame.stretch < STRETCHED ? IDENTITY : frame.toReference;
    for (let i = 0; i < 9; i++) metric[i] = source[i];
    for (let i = 6; i < 9 && this.isPrism; i++)
      metric[i] *= this.isConical ? PRISM_LAYER.cone : PRISM_LAYER.ball;
    neighbourhood.grading = 0;
    this.findLarge(cell);
    const mayBeGraded = !isLogical && this.mayGrade;
    if (mayBeGraded && isSteeplyGraded(this.mesh, neighbourhood, this.entries[0], this.counts[0], metric)) {
      neighbourhood.grading = this.isPrism ? 1 / 2 : 1 / this.plan.dimension;
      this.findLarge(cell);
    }
    if (this.entries.length === 1) return;
    placeCones(this.mesh, cell);
    neighbourhood.fillCones(this.plan.faceCount, this.plan.stencils[1].members, SEARCH_RADIUS_FACTOR);
    for (let stencil = 1; stencil < this.entries.length; stencil++) this.keepWholeShells(stencil);
  }

  /** At least the large stencil's entries, and up to `wanted` if the walk has room. */
  nearest(wanted: number): Int32Array {
    const { neighbourhood } = this;
    neighbourhood.take(wanted);
    return neighbourhood.taken.subarray(
      0,
      Math.min(neighbourhood.takenCount, Math.max(wanted, this.counts[0])),
    );
  }

  /** The large stencil's mean offset over its typical one: 0 if it is centred, 0.6 for half a disc. */
  findAsymmetry(): number {
    const { metric, asymmetry } = this;
    const { offsets, distances } = this.neighbourhood;
    const count = this.counts[0];
    let x = 0;
    let y = 0;
    let z = 0;
    let squares = 0;
    for (let i = 0; i < count; i++) {
      const entry = this.entries[0][i];
      x += offsets[3 * entry];
      y += offsets[3 * entry + 1];
      z += offsets[3 * entry + 2];
      squares += distances[entry];
    }
    for (let row = 0; row < 3; row++)
      asymmetry[row] = metric[3 * row] * x + metric[3 * row + 1] * y + metric[3 * row + 2] * z;
    return Math.sqrt((asymmetry[0] ** 2 + asymmetry[1] ** 2 + asymmetry[2] ** 2) / (count * squares));
  }

  /**
   * Chooses the large stencil again, drawn out along the way in which it leans, that is, away from the
   * boundary: half a ball of cells is too few layers deep for a high degree. Ends the other stencils.
   */
  widenLarge(cell: number, factor: number, isSparse: boolean): void {
    const { metric, asymmetry, neighbourhood } = this;
    if (this.findAsymmetry() > 1e-6) {
      const length = Math.hypot(...asymmetry);
      for (let column = 0; column < 3; column++) {
        const along = asymmetry.reduce((sum, x, row) => sum + x * metric[3 * row + column], 0) / length ** 2;
        for (let row = 0; row < 3; row++)
          metric[3 * row + column] -= (1 - 1 / factor) * along * asymmetry[row];
      }
    }
    this.findLarge(cell);
    if (!isSparse) return;
    // The nearest half stay; the rest are picked evenly from all the cells in reach.
    const { members } = this.plan.stencils[0];
    neighbourhood.take(MAX_VISITED_FACTOR * members);
    const step =
      (Math.min(neighbourhood.takenCount, MAX_VISITED_FACTOR * members) - members / 2) / (members / 2);
    if (step <= 1) return;
    if (this.isConical) {
      this.ranks.set(neighbourhood.distances.subarray(0, this.ranks.length));
      this.collectLarge(neighbourhood.taken);
    }
    for (let i = 0; i < members / 2; i++) {
      this.entries[0][members / 2 + i] = neighbourhood.taken[members / 2 + Math.floor(i * step)];
    }
    this.counts[0] = members;
  }

  /**
   * How many of a stencil's cells to use, at most `most`. Taking part of a shell of equidistant cells would
   * break the mesh's symmetry, so that shell goes if `least` cells remain.
   */
  cutAtShell(stencil: number, most: number, least: number): number {
    if (this.counts[stencil] <= most) return this.counts[stencil];
    const distances = stencil === 0 ? this.ranks : this.neighbourhood.distances;
    const entries = this.entries[stencil];
    let count = most;
    while (count > 0 && TIE * distances[entries[count - 1]] >= distances[entries[most]]) count--;
    return count < least ? most : count;
  }

  private findLarge(cell: number): void {
    const { neighbourhood } = this;
    const { members } = this.plan.stencils[0];
    neighbourhood.start(cell, this.metric, this.toPhysical);
    neighbourhood.take(members);
    const radius = SEARCH_RADIUS_FACTOR * neighbourhood.distances[neighbourhood.taken[members - 1]];
    if (this.isConical) neighbourhood.take(PRISM_SURPLUS * members);
    neighbourhood.take(2 * members, radius);
    this.collectLarge(this.isConical ? this.rankPrisms() : neighbourhood.taken);
  }

  /**
   * A ball of prisms spends its cells on layers that repeat the same few triangles, too few for a stable fit across
   * them. So the distances within the layer and along the column are added, which makes it a double cone.
   */
  private rankPrisms(): Int32Array {
    const { metric: m, ranks } = this;
    const { taken, takenCount, offsets, distances } = this.neighbourhood;
    const order = taken.slice(0, takenCount);
    for (const entry of order) {
      const height = Math.abs(
        m[6] * offsets[3 * entry] + m[7] * offsets[3 * entry + 1] + m[8] * offsets[3 * entry + 2],
      );
      ranks[entry] = (height + Math.sqrt(Math.max(0, distances[entry] - height ** 2 - 1e-9))) ** 2;
    }
    return order.sort((a, b) => Number(ranks[a] > TIE * ranks[b]) - Number(ranks[b] > TIE * ranks[a]));
  }

  private collectLarge(order: Int32Array): void {
    const [entries] = this.entries;
    const count = Math.min(this.neighbourhood.takenCount, this.plan.stencils[0].members + 1);
    for (let i = 0; i < count; i++) entries[i] = order[i];
    this.counts[0] = count;
    this.keepWholeShells(0);
  }

  private keepWholeShells(stencil: number): void {
    const { members, unknowns } = this.plan.stencils[stencil];
    this.counts[stencil] = this.cutAtShell(stencil, members, 1.5 * unknowns);
  }
}
