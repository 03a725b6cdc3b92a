import { unrolled } from "../engine/ghosts/periodic.ts";
import { cellKinds } from "../mesh/curves/curves.ts";
import type { Mirror } from "../mesh/periodic/mirrors.ts";
import { asStencilsSeeIt, liesIn } from "../mesh/periodic/mirrors.ts";
import type { AdaptiveProblem } from "../scheme/problem.ts";
import { asRoots, counting, gatherCells, type Patch, type PatchPart } from "./patch.ts";
import { rootOrder } from "./root-order.ts";
import { splitPatch } from "./split.ts";
import { Templates, TILE, type TileTemplate } from "./templates.ts";

/** The tile with an id has the children 4 · id to 4 · id + 3, on the next level. */
export class Tile implements PatchPart {
  readonly level: number;
  readonly id: number;
  readonly template: TileTemplate;
  readonly patch: Patch;
  readonly cells: Int32Array;
  /** The families that its template names: the ids of their tiles, over 4. */
  private readonly near: number[];

  constructor(
    level: number,
    template: TileTemplate,
    near: number[],
    { patch, cells }: PatchPart & { cells: Int32Array },
  ) {
    this.level = level;
    this.template = template;
    this.near = near;
    this.id = this.idOf(template.index);
    this.patch = patch;
    this.cells = cells.subarray(TILE * template.index, TILE * template.index + template.count);
  }

  get kind(): number {
    return this.template.family.kind;
  }

  /** The id of a tile that the template names. */
  idOf(tile: number): number {
    return 4 * this.near[tile >> 2] + (tile & 3);
  }
}

/** A side that is a wall only in part has an image too. */
function widenedMirrors({ mesh, mirrors, adapt }: AdaptiveProblem): Mirror[] {
  const divided = [...adapt.divisions].flatMap(([side, { isMirrored }]) => (isMirrored ? [side] : []));
  return mirrors.map((mirror) => ({
    ...mirror,
    sides: [...new Set([...mirror.sides, ...divided.filter((side) => liesIn(mesh, mirror, side))])],
  }));
}

/**
 * The roots in tiles, kind after kind, and the way to any tile's children. Behind a mirror lie
 * *images* of tiles, whose ids follow all others once for each transform.
 */
export class Forest {
  readonly problem: AdaptiveProblem;
  readonly tiles: Tile[] = [];
  /** Each as the two rows of its matrix. The first is the identity. */
  readonly transforms: number[][];
  /** By level: how many ids the tiles that are not images take up. */
  private readonly idCounts: number[] = [];
  private readonly templates: Templates;

  constructor(problem: AdaptiveProblem) {
    const { mesh } = problem;
    const { problem: whole, copies } = unrolled({ ...problem, mirrors: widenedMirrors(problem) });
    const kinds = cellKinds(mesh);
    const families = Object.values(problem.plans).flatMap(({ kind }) => {
      const cells = rootOrder(
        mesh,
        counting(mesh.cellCount).filter((cell) => kinds[cell] === kind),
      );
      return Array.from({ length: Math.ceil(cells.length / (4 * TILE)) }, (_, i) => ({
        kind,
        cells: cells.subarray(4 * TILE * i, 4 * TILE * (i + 1)),
      }));
    });
    const places = new Int32Array(whole.mesh.cellCount);
    for (const [family, { cells }] of families.entries())
      for (const [lane, cell] of cells.entries()) places[cell] = 4 * TILE * family + lane;
    copies?.originals.forEach((original, copy) => {
      places[mesh.cellCount + copy] =
        places[original] + 4 * TILE * families.length * copies.transformIndices[copy];
    });
    this.problem = problem;
    this.transforms = copies?.transforms.map(({ matrix: [a, b] }) => [a[0], a[1], b[0], b[1]]) ?? [
      [1, 0, 0, 1],
    ];
    this.templates = new Templates(problem, asRoots(asStencilsSeeIt(whole.mesh), problem));
    for (let count = 4 * families.length; count < Number.MAX_SAFE_INTEGER; count *= 4)
      this.idCounts.push(count);
    const patch = asRoots(mesh, problem);
    for (const { kind, cells } of families) {
      const { template, near } = this.templates.ofRoots(kind, cells, places);
      this.tiles.push(...template.tiles.map((tile) => new Tile(0, tile, near, { patch, cells })));
    }
  }

  childrenOf(tile: Tile): Tile[] {
    const near = tile.template.around.map((index) => tile.idOf(index));
    const patch = splitPatch(gatherCells(this.problem.mesh, [tile]));
    const family = { patch, cells: counting(patch.cellCount) };
    return this.templates
      .childOf(tile.template)
      .tiles.map((template) => new Tile(tile.level + 1, template, near, family));
  }

  /** The id itself, unless it is an image's. */
  originalOf(level: number, id: number): number {
    return id < this.idCounts[level] ? id : id % this.idCounts[level];
  }

  /** An index into `transforms`. */
  transformOf(level: number, id: number): number {
    return Math.floor(id / this.idCounts[level]);
  }
}
