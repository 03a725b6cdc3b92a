import type { Box } from "../box.ts";
import type { Random } from "../random.ts";
import { TetFlipper } from "../tets/flip.ts";
import { Tetrahedralization } from "../tets/tetrahedralization.ts";
import { nextEdge } from "../triangles/triangulation.ts";
import { type Axis, combinations, indexAmong } from "./axis.ts";
import { joinNodes } from "./join-nodes.ts";
import { type MasterNodes, scatterMasterNodes } from "./master-nodes.ts";
import { moveWithCopies } from "./node-mover.ts";
import type { Recipe } from "./recipes.ts";

/** A small mesh that holds the patch and its variants along the walls. */
export interface Master extends MasterNodes {
  /** The corners of the cells of each tile. A tile is one slab of each axis, in the order of `combinations`. */
  tiles: Int32Array[];
}

/** Drafts are made until one has less grain than this, or else the best of a few is taken. */
const FAINT_GRAIN = 0.15;
const MAX_ATTEMPTS = 40;

export function makeMaster(axes: Axis[], cutout: Box | undefined, recipe: Recipe, random: Random): Master {
  let best: { master: Master; grain: number } | undefined;
  for (let attempt = 0, drafts = 0; attempt < MAX_ATTEMPTS && drafts < recipe.drafts; attempt++) {
    const master = draft(scatterMasterNodes(axes, cutout, recipe, random), recipe, random);
    if (!master) continue;
    drafts++;
    const grain = axes.length === 2 ? greatestGrain(master) : 0;
    if (!best || grain < best.grain) best = { master, grain };
    if (grain < FAINT_GRAIN) break;
  }
  if (!best) throw new Error("The seams of the tiled mesh do not match.");
  return polish(best.master, recipe, random);
}

function draft(nodes: MasterNodes, recipe: Recipe, random: Random): Master | undefined {
  let corners = joinNodes(nodes);
  for (const stage of recipe.joining) {
    for (let round = 0; round < stage.rounds; round++) {
      moveWithCopies(nodes, corners, stage, random);
      corners = joinNodes(nodes, corners);
    }
  }
  return seamsMatch(nodes, corners) ? { ...nodes, tiles: splitIntoTiles(nodes, corners) } : undefined;
}

function polish(master: Master, recipe: Recipe, random: Random): Master {
  let { tiles } = master;
  for (const stage of recipe.polishing) {
    const { squarings, flipBelow } = stage;
    for (let round = 0; round < stage.rounds; round++) {
      if (flipBelow) tiles = tiles.map((tile) => flipWithin(tile, master.points, squarings, flipBelow));
      moveWithCopies(master, concatenate(tiles), stage, random);
    }
  }
  return { ...master, tiles };
}

/** How far the edges of a patch of triangles follow one lattice: |mean of exp(6iθ)|, from 0 to 1. */
function greatestGrain({ axes, points, tiles }: Master): number {
  const columns = axes[0].seams.length + 1;
  const patches = tiles.filter(
    (_, tile) => (tile % columns) % 2 === 1 && Math.floor(tile / columns) % 2 === 1,
  );
  const grains = patches.map((corners) => {
    let real = 0;
    let imaginary = 0;
    for (let edge = 0; edge < corners.length; edge++) {
      const x = points[2 * corners[nextEdge(edge)]] - points[2 * corners[edge]];
      const y = points[2 * corners[nextEdge(edge)] + 1] - points[2 * corners[edge] + 1];
      const cosine = (x * x - y * y) / (x * x + y * y);
      const sine = (2 * x * y) / (x * x + y * y);
      real += cosine * (4 * cosine * cosine - 3);
      imaginary += sine * (3 - 4 * sine * sine);
    }
    // A patch that lies in the cutout is empty.
    return Math.sqrt(real * real + imaginary * imaginary) / Math.max(1, corners.length);
  });
  return Math.max(0, ...grains);
}

/** Whether the same cells lie across both seams of each period. They do unless nodes have strayed far. */
function seamsMatch({ axes, points }: MasterNodes, corners: Int32Array): boolean {
  const size = axes.length + 1;
  const cellsAcross = (axis: number, seam: number): string => {
    const cells: string[] = [];
    for (let first = 0; first < corners.length; first += size) {
      let sides = 0;
      for (let at = first; at < first + size; at++)
        sides += Math.sign(points[axes.length * corners[at] + axis] - seam);
      if (Math.abs(sides) === size) continue;
      const along = (other: number): Float64Array =>
        Float64Array.from(
          corners.subarray(first, first + size),
          (node) => points[axes.length * node + other] - (other === axis ? seam : 0),
        );
      cells.push(axes.map((_, other) => along(other).sort()).join());
    }
    return cells.sort().join();
  };
  return axes.every(({ seams }, axis) =>
    seams.every((seam, i) => i % 2 === 1 || cellsAcross(axis, seam) === cellsAcross(axis, seams[i + 1])),
  );
}

/** By their centroids, so that a tile's edge is as ragged as any path through the mesh. */
function splitIntoTiles({ axes, points }: MasterNodes, corners: Int32Array): Int32Array[] {
  const size = axes.length + 1;
  const slabCounts = axes.map(({ seams }) => seams.length + 1);
  const tiles = combinations(axes.map(({ seams }) => [0, ...seams])).map((): number[] => []);
  const slabs = axes.map(() => 0);
  for (let first = 0; first < corners.length; first += size) {
    for (let axis = 0; axis < axes.length; axis++) {
      let total = 0;
      for (let at = first; at < first + size; at++) total += points[axes.length * corners[at] + axis];
      slabs[axis] = 0;
      for (const seam of axes[axis].seams) if (size * seam <= total) slabs[axis]++;
    }
    const tile = tiles[indexAmong(slabCounts, slabs)];
    for (let at = first; at < first + size; at++) tile.push(corners[at]);
  }
  return tiles.map((tile) => Int32Array.from(tile));
}

/** Flips tetrahedra. The tile's surface stays, so it still fits its neighbours. */
function flipWithin(tile: Int32Array, points: Float64Array, squarings: number, below: number): Int32Array {
  const mesh = new Tetrahedralization(tile.length / 4);
  mesh.replace([], Array.from(tile));
  new TetFlipper(mesh, points, squarings).improve(below);
  return mesh.cellNodes();
}

function concatenate(lists: Int32Array[]): Int32Array {
  const all = new Int32Array(lists.reduce((total, list) => total + list.length, 0));
  let filled = 0;
  for (const list of lists) {
    all.set(list, filled);
    filled += list.length;
  }
  return all;
}
