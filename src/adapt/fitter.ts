import { CellQuadrature } from "../mesh/geometry/cell-quadrature.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { CellOperators } from "../reconstruction/cell-operators.ts";
import { ReferenceFrame } from "../reconstruction/fit/reference-frame.ts";
import { type Extrapolation, faceOfWallGhost } from "../reconstruction/fit/wall-constraint.ts";
import type { CellPlan, FitRules } from "../reconstruction/plan.ts";
import { firstSimilarCells, withNeighbours } from "../reconstruction/sharing/similarity.ts";
import { followRoute, TraversalTree } from "../reconstruction/stencils/traversal-tree.ts";
import { openSides, type Problem } from "../scheme/problem.ts";
import { childMeans, regularChildMeans } from "./child-means.ts";
import { counting, gatherCells, type Patch } from "./patch.ts";
import { problemOnPatch } from "./problem-on.ts";
import { splitPatch } from "./split.ts";
import { type FamilyTemplate, TILE, type TileTemplate } from "./templates.ts";

/** A *link* names a cell as its source times this, plus its lane. The source after a tile's `reads` is its wall ghosts. */
export const LANES = 64;

/** How the cells of a tile are reconstructed, with each one's operators in the form that an engine wants. */
export interface TileOperators<Fit = unknown> {
  /** The tiles that its links name, as its template does, itself first. */
  reads: number[];
  /** For each of those, a bit for each four of its cells that are read. */
  quarters: number[];
  /** By cell. */
  fits: Fit[];
  /** A row for each cell, which `tileCell` reads. A long run keeps many, and an object for each would slow the garbage collector. */
  rows: Uint16Array;
  /** One for each wall ghost, with a lane for its cell and links for its sources. */
  extrapolations: Extrapolation[];
  reducedCells: number;
}

export interface TileCell<Fit> {
  fit: Fit;
  missingStencils: number;
  openFaces: number;
  /** These two are links. */
  neighbours: Uint16Array;
  members: Uint16Array;
}

export function tileCell<Fit>({ fits, rows }: TileOperators<Fit>, lane: number): TileCell<Fit> {
  const width = rows.length / fits.length;
  const [at, firstMember] = [lane * width, lane * width + 3 + rows[2]];
  return {
    fit: fits[lane],
    missingStencils: rows[at],
    openFaces: rows[at + 1],
    neighbours: rows.subarray(at + 3, firstMember),
    members: rows.subarray(firstMember, at + width),
  };
}

/**
 * Keeps a cell's operators, and gives its members in the order that they then have. `childMeans` has, for each function
 * of the basis, its means over the four children.
 */
export type FitKeeper<Fit> = (
  operators: CellOperators,
  childMeans: Float64Array,
  kind: number,
) => { fit: Fit; members: Int32Array };

type CellFit<Fit> = Pick<CellOperators, "extrapolations" | "isReduced" | "missingStencils"> &
  ReturnType<FitKeeper<Fit>>;

/** Fits each template once, when it is first a leaf's. Its cells whose surroundings are similar share one fit. */
export class Fitter<Fit = unknown> {
  /** How many least-squares fits of a cell it has made. */
  fitCount = 0;
  private readonly problem: Problem;
  private readonly keep: FitKeeper<Fit>;
  private readonly known = new WeakMap<FamilyTemplate, TileOperators<Fit>[]>();
  /** These take each patch in turn, since operators are slow to set up. */
  private readonly mesh: Mesh;
  private readonly rules: FitRules;
  private readonly byKind: CellOperators[] = [];
  private readonly sharedMeans: Float64Array[] = [];
  private readonly frame: ReferenceFrame;
  private readonly quadrature: CellQuadrature;

  constructor(problem: Problem, keep: FitKeeper<Fit>) {
    this.problem = problem;
    this.keep = keep;
    this.mesh = { ...problem.mesh, cellCount: 0 };
    this.rules = { ...problem.fitRules };
    this.frame = new ReferenceFrame(this.mesh);
    this.quadrature = new CellQuadrature(2, problem.scheme.order);
    for (const plan of Object.values(problem.plans))
      this.sharedMeans[plan.kind] = regularChildMeans(problem.mesh, plan, this.quadrature);
  }

  of({ family, index }: TileTemplate): TileOperators<Fit> {
    if (!this.known.has(family)) this.known.set(family, this.fitFamily(family));
    return (this.known.get(family) as TileOperators<Fit>[])[index];
  }

  private fitFamily(family: FamilyTemplate): TileOperators<Fit>[] {
    const { patch, places } = family.cells();
    const bounded = patch.rootSides.some((side) => side >= 0)
      ? problemOnPatch(this.problem, patch)
      : undefined;
    Object.assign(this.mesh, { curves: undefined }, patch);
    Object.assign(this.rules, { walls: bounded?.fitRules.walls, degrees: bounded?.fitRules.degrees });
    const count = family.tiles.reduce((sum, tile) => sum + tile.count, 0);
    const fits = this.fitCells(this.problem.plans[family.kind], patch, count);
    const open = bounded ? openSides(bounded) : new Set<number>();
    return family.tiles.map((tile) => linked(tile, fits, patch, places, open));
  }

  private fitCells(plan: CellPlan, patch: Patch, count: number): CellFit<Fit>[] {
    const { walls, degrees } = this.rules;
    const labels = withNeighbours(
      patch,
      firstSimilarCells(patch).map((first, cell) => 8 * first + (degrees?.[cell] ?? 0)),
      walls,
    );
    const children = plan.sharedBasis
      ? undefined
      : splitPatch(gatherCells(patch, [{ patch, cells: counting(count) }]));
    const classes: { route: Int32Array; tree: TraversalTree; fit: CellFit<Fit> }[] = [];
    const steps = new Int32Array(patch.cellCount);
    this.byKind[plan.kind] ??= new CellOperators(this.mesh, plan, this.rules);
    const operators = this.byKind[plan.kind];
    return Array.from({ length: count }, (_, cell) => {
      const alike = classes.find(({ route }) => followRoute(patch, route, cell, steps, labels));
      if (alike) {
        const { tree, fit } = alike;
        const moved = (cells: Int32Array): Int32Array =>
          cells.map((each) => (each < 0 ? each : steps[tree.stepOf(each)]));
        const extrapolations = fit.extrapolations.map((each) => ({ ...each, sources: moved(each.sources) }));
        return { ...fit, members: moved(fit.members), extrapolations };
      }
      const tree = new TraversalTree(cell);
      operators.neighbourhood.tree = tree;
      operators.build(cell);
      this.fitCount++;
      const { extrapolations, isReduced, missingStencils } = operators;
      const means = children
        ? childMeans(operators.basis, this.frame, this.quadrature, cell, children)
        : this.sharedMeans[plan.kind];
      const { fit: kept, members } = this.keep(operators, means, plan.kind);
      const fit = { fit: kept, members: members.slice(), extrapolations, isReduced, missingStencils };
      if (!tree.isWrapped) classes.push({ route: tree.route(labels), tree, fit });
      return fit;
    });
  }
}

/** Names a tile's members by links. */
function linked<Fit>(
  tile: TileTemplate,
  family: CellFit<Fit>[],
  patch: Patch,
  places: Int32Array,
  open: Set<number>,
): TileOperators<Fit> {
  const first = TILE * tile.index;
  const fits = family.slice(first, first + TILE);
  const [reads, quarters] = [[tile.index], [15]];
  const sourceOf: number[] = [];
  sourceOf[tile.index] = 0;
  const link = (place: number): number => {
    sourceOf[place >> 4] ??= reads.push(place >> 4) - 1;
    const source = sourceOf[place >> 4];
    quarters[source] |= 1 << ((place >> 2) & 3);
    return LANES * source + (place % TILE);
  };
  const links = (cells: Int32Array): Int32Array =>
    cells.map((cell) => (cell < 0 ? cell : link(places[cell])));
  const extrapolations = fits.flatMap((fit, lane) =>
    fit.extrapolations.map((each) => ({ ...each, cell: lane, sources: links(each.sources) })),
  );
  const faceCount = patch.cellSideStart[first + 1] - patch.cellSideStart[first];
  const width = 3 + faceCount + fits[0].members.length;
  const rows = new Uint16Array(width * fits.length);
  const wallMembers: [at: number, ghost: number][] = [];
  fits.forEach(({ members, missingStencils }, lane) => {
    let at = width * lane;
    rows[at] = missingStencils;
    rows[at + 2] = faceCount;
    for (let face = 0; face < faceCount; face++) {
      const twin = tile.twins[4 * lane + face];
      rows[at + 1] |= Number(open.has(patch.cellSideStart[first + lane] + face)) << face;
      rows[at + 3 + face] = link(twin < 0 ? first + lane : twin >> 2);
    }
    at += 3 + faceCount;
    for (const member of members) {
      if (member >= 0) rows[at++] = link(places[member]);
      else
        wallMembers.push([
          at++,
          extrapolations.findIndex(({ cell, face }) => cell === lane && face === faceOfWallGhost(member)),
        ]);
    }
  });
  for (const [at, ghost] of wallMembers) rows[at] = LANES * reads.length + ghost;
  return {
    reads,
    quarters,
    fits: fits.map(({ fit }) => fit),
    rows,
    extrapolations,
    reducedCells: fits.filter(({ isReduced }) => isReduced).length,
  };
}
