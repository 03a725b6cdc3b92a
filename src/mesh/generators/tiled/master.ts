import type { Box } from "../box.ts";
import { TetFlipper } from "../flip-tets.ts";
import type { Random } from "../random.ts";
import { Tetrahedralization } from "../tetrahedralization.ts";
import { type Axis, combinations, placeAmong } from "./axis.ts";
import { joinNodes } from "./join-nodes.ts";
import { type MasterNodes, scatterMasterNodes } from "./master-nodes.ts";
import { moveWithCopies } from "./node-mover.ts";
import type { Recipe } from "./recipes.ts";

/** A small mesh that holds the patch and its variants along the walls. */
export interface Master extends MasterNodes {
  /** The corners of the cells of each tile. A tile is one slab of each axis, in the order of `combinations`. */
  tiles: Int32Array[];
}

const ATTEMPTS = 20;

export function makeMaster(axes: Axis[], cutout: Box | undefined, recipe: Recipe, random: Random): Master {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const nodes = scatterMasterNodes(axes, cutout, recipe.densities, random);
    for (const stage of recipe.joining) {
      for (let round = 0; round < stage.rounds; round++)
        moveWithCopies(nodes, joinNodes(nodes), stage, random);
    }
    const corners = joinNodes(nodes);
    if (!seamsMatch(nodes, corners)) continue;
    let tiles = splitIntoTiles(nodes, corners);
    for (const stage of recipe.polishing) {
      const { squarings, flipBelow } = stage;
      for (let round = 0; round < stage.rounds; round++) {
        if (flipBelow) tiles = tiles.map((tile) => flipWithin(tile, nodes.points, squarings, flipBelow));
        moveWithCopies(nodes, concatenate(tiles), stage, random);
      }
    }
    return { ...nodes, tiles };
  }
  throw new Error("The seams of the tiled mesh do not match.");
}

/** The coordinates of a cell's corners along each axis. */
function cellCoordinates({ axes, points }: MasterNodes, corners: Int32Array): number[][][] {
  const size = axes.length + 1;
  return Array.from({ length: corners.length / size }, (_, cell) =>
    axes.map((_, axis) =>
      Array.from(
        corners.subarray(size * cell, size * (cell + 1)),
        (node) => points[axes.length * node + axis],
      ),
    ),
  );
}

/** Whether the same cells lie across both seams of each period. They do unless nodes have strayed far. */
function seamsMatch(nodes: MasterNodes, corners: Int32Array): boolean {
  const cells = cellCoordinates(nodes, corners);
  return nodes.axes.every(({ seams }, axis) => {
    const across = seams.map((seam) =>
      cells
        .filter((cell) => Math.min(...cell[axis]) <= seam && seam <= Math.max(...cell[axis]))
        .map((cell) =>
          cell.with(
            axis,
            cell[axis].map((value) => value - seam),
          ),
        )
        .map((cell) => cell.map((values) => values.toSorted((a, b) => a - b)).join())
        .sort()
        .join(),
    );
    return across.every((cellsThere, seam) => cellsThere === across[seam ^ 1]);
  });
}

/** By their centroids, so that a tile's edge is as ragged as any path through the mesh. */
function splitIntoTiles(nodes: MasterNodes, corners: Int32Array): Int32Array[] {
  const { axes } = nodes;
  const size = axes.length + 1;
  const slabCounts = axes.map(({ seams }) => seams.length + 1);
  const tiles = combinations(axes.map(({ seams }) => [0, ...seams])).map((): number[] => []);
  for (const [cell, coordinates] of cellCoordinates(nodes, corners).entries()) {
    const slabs = coordinates.map((values, axis) => {
      const total = values.reduce((a, b) => a + b);
      return axes[axis].seams.filter((seam) => size * seam <= total).length;
    });
    tiles[placeAmong(slabCounts, slabs)].push(...corners.subarray(size * cell, size * (cell + 1)));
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
