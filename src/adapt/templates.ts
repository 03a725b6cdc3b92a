import { usualHaloDepth } from "../engine/ghosts/periodic.ts";
import { isCurvedSide } from "../mesh/curves/curves.ts";
import { MIRRORED } from "../mesh/periodic/mirrors.ts";
import { ReferenceFrame } from "../reconstruction/fit/reference-frame.ts";
import { firstSimilarCells } from "../reconstruction/sharing/similarity.ts";
import type { Problem } from "../scheme/problem.ts";
import { counting, gatherCells, type Patch, withSurroundings } from "./patch.ts";
import { splitPatch } from "./split.ts";
import { unfolded } from "./unfold.ts";

/** A *tile* is this many consecutive cells of one level. It splits into a *family* of four tiles. */
export const TILE = 16;
/** A tile's surroundings are at least this many faces deep. */
const MIN_DEPTH = 4;

/**
 * A family's cells, then those round it. A cell's *place* is (4 · family + tile) · `TILE` + lane, where the families are
 * numbered as the template meets them, its own first.
 */
export interface FamilyPatch {
  patch: Patch;
  places: Int32Array;
}

/** What all families with similar surroundings share. */
export interface FamilyTemplate {
  kind: number;
  tiles: TileTemplate[];
  /** Made when asked for, since few templates are asked twice. */
  cells(): FamilyPatch;
}

export interface TileTemplate {
  family: FamilyTemplate;
  index: number;
  count: number;
  /** The tiles of its surroundings, as 4 · family + tile, itself first. They become the families of its child. */
  around: number[];
  /** By 4 · lane + face: 4 · place + face of the twin, or -1 on the boundary. */
  twins: Int32Array;
  /** By the same. */
  isCurved: Uint8Array;
  isAtBoundary: boolean;
  child?: FamilyTemplate;
}

/** Finds the template of each tile's children. Below the roots' own scale, the same few come back at every level. */
export class Templates {
  private readonly roots: Patch;
  private readonly depth: number;
  /** By root: the first that is similar to it and to all its descendants, or -1 if they differ from it. */
  private readonly models: Int32Array;
  /** By side of the roots: what its boundary means to a fit. */
  private readonly boundaryKinds: Int32Array;
  private readonly known = new Map<string, FamilyTemplate>();

  /** `roots` is the mesh as stencils see it. */
  constructor(problem: Problem, roots: Patch) {
    const frame = new ReferenceFrame(roots);
    this.roots = roots;
    this.depth = Math.max(MIN_DEPTH, Math.floor(usualHaloDepth(problem) / 4));
    this.models = firstSimilarCells(roots).map((model) => {
      frame.placeOn(model);
      return frame.isExact() && !roots.radii ? model : -1;
    });
    this.boundaryKinds = new Int32Array(problem.mesh.sideTwins.length);
    const kinds = problem.patches.map(({ type, isNonReflecting }) => `${type} ${isNonReflecting}`);
    for (const [index, { sides }] of problem.patches.entries())
      for (const side of sides) this.boundaryKinds[side] = 2 * (kinds.indexOf(kinds[index]) + 1);
    for (const { sides } of problem.mirrors) for (const side of sides) this.boundaryKinds[side]++;
  }

  /** For a family of roots. `placeOf` gives a root's place among all families, whose numbers are returned as it meets them. */
  ofRoots(kind: number, own: Int32Array, placeOf: Int32Array): { template: FamilyTemplate; near: number[] } {
    const surround = () => {
      const cells = withSurroundings(this.roots, own, 2 * this.depth);
      const { groups: near, places } = regrouped(
        cells.map((cell) => placeOf[cell]),
        4 * TILE,
      );
      return { patch: gatherCells(this.roots, [{ patch: this.roots, cells }]), places, near };
    };
    const first = surround();
    return { template: this.familyOf(kind, own.length, surround, first), near: first.near };
  }

  childOf(tile: TileTemplate): FamilyTemplate {
    if (tile.child) return tile.child;
    const parent = tile.family.cells();
    const cells = this.surroundings(parent.patch, tile);
    const { places } = regrouped(
      cells.map((cell) => parent.places[cell]),
      TILE,
    );
    const given = gatherCells(parent.patch, [{ patch: parent.patch, cells }]);
    const models = given.roots.map((root) => this.models[root]);
    const key =
      models.includes(-1) || given.divisions.size > 0 ? undefined : this.keyOf(tile, given, models, places);
    tile.child = key === undefined ? undefined : this.known.get(key);
    if (tile.child) return tile.child;
    const seed = key === undefined ? given : unfolded(given, this.roots, models);
    tile.child = this.familyOf(tile.family.kind, 4 * tile.count, () => ({
      patch: splitPatch(seed),
      places: new Int32Array(4 * places.length).map((_, cell) => 4 * places[cell >> 2] + (cell & 3)),
    }));
    if (key !== undefined) this.known.set(key, tile.child);
    return tile.child;
  }

  private keyOf(
    { family, count }: TileTemplate,
    seed: Patch,
    models: Int32Array,
    places: Int32Array,
  ): string {
    const words = new Uint16Array(2 + 3 * seed.cellCount + 2 * seed.sideTwins.length);
    words.set([family.kind, count]);
    let end = 2;
    for (let cell = 0; cell < seed.cellCount; cell++) {
      words[end++] = models[cell];
      words[end++] = models[cell] >> 16;
      words[end++] = places[cell];
    }
    for (let side = 0; side < seed.sideTwins.length; side++) {
      words[end++] = seed.sideTwins[side];
      words[end++] =
        2 * (this.boundaryKinds[seed.rootSides[side]] ?? 0) + Number(seed.sideTwinCorners[side] === MIRRORED);
    }
    return Reflect.apply(String.fromCharCode, undefined, words);
  }

  private surroundings(patch: Patch, { index, count }: Pick<TileTemplate, "index" | "count">): number[] {
    return withSurroundings(patch, counting(TILE * index + count).subarray(TILE * index), this.depth);
  }

  private familyOf(
    kind: number,
    count: number,
    cells: () => FamilyPatch,
    { patch, places } = cells(),
  ): FamilyTemplate {
    const family: FamilyTemplate = { kind, cells, tiles: [] };
    const { cellSideStart, sideTwins, sideCells } = patch;
    for (let index = 0; TILE * index < count; index++) {
      const own = { index, count: Math.min(TILE, count - TILE * index) };
      const [twins, isCurved] = [new Int32Array(4 * TILE).fill(-1), new Uint8Array(4 * TILE)];
      let isAtBoundary = false;
      for (let side = cellSideStart[TILE * index]; side < cellSideStart[TILE * index + own.count]; side++) {
        const at = 4 * (sideCells[side] % TILE) + side - cellSideStart[sideCells[side]];
        const neighbour = sideCells[sideTwins[side]];
        isCurved[at] = Number(isCurvedSide(patch, side));
        if (patch.rootSides[side] >= 0) isAtBoundary = true;
        else twins[at] = 4 * places[neighbour] + sideTwins[side] - cellSideStart[neighbour];
      }
      const around = regrouped(
        this.surroundings(patch, own).map((cell) => places[cell]),
        TILE,
      ).groups;
      family.tiles.push({ family, ...own, around, twins, isCurved, isAtBoundary });
    }
    return family;
  }
}

/** Numbers the groups of `size` places in the order in which they come. */
export function regrouped(given: number[], size: number): { groups: number[]; places: Int32Array } {
  const groups: number[] = [];
  const places = new Int32Array(given.length);
  for (let i = 0; i < given.length; i++) {
    const group = Math.floor(given[i] / size);
    const known = groups.indexOf(group);
    places[i] = size * (known >= 0 ? known : groups.push(group) - 1) + (given[i] % size);
  }
  return { groups, places };
}
