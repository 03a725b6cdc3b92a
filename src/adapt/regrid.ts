import { compileExpression, dependsOn } from "../expression/evaluate.ts";
import { sideAreaVector } from "../mesh/geometry/geometry.ts";
import type { AdaptiveProblem } from "../scheme/problem.ts";
import { cflLimits } from "../scheme/time/cfl-limits.ts";
import type { Tile } from "./forest.ts";
import { Grid, type Node } from "./grid.ts";

/** A leaf stays as fine as it is while it has this share of the threshold, or it would split and join by turns. */
const KEEPING_SHARE = 0.5;

/**
 * Steps between regrids. The tiles round a sharp one are as fine as it is, and no wave may cross them meanwhile. They are
 * four cells deep, but on the first level only two, and a front is sharp in one cell more.
 */
export function regridInterval(problem: AdaptiveProblem): number {
  const { mesh, adapt, isCflGiven, scheme, cfl } = problem;
  const limits = cflLimits(problem);
  let steps = 0;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const [first, end] = mesh.cellSideStart.subarray(cell);
    let longest = 0;
    for (let side = first; side < end; side++)
      longest = Math.max(longest, Math.hypot(...sideAreaVector(mesh, side)));
    const depth = ((end - first === 3 ? 2 : 1) * mesh.cellVolumes[cell]) / longest;
    steps +=
      depth / mesh.cellDiameters[cell] / (isCflGiven || !scheme["step-limits"] ? cfl : limits.flow(cell));
  }
  return Math.max(1, Math.round(((adapt.levels > 1 ? 5 : 3) * steps) / mesh.cellCount));
}

/** Chooses each next grid from the sharpness of the present one's leaves. */
export class Regridder {
  /** Whether the most cells have held a grid back. */
  wasLimited = false;
  private readonly problem: AdaptiveProblem;
  private readonly maxCells: number;
  private allowed = new WeakMap<Tile, boolean>();
  private readonly where: ReturnType<typeof compileExpression> | undefined;
  private time = 0;

  constructor(problem: AdaptiveProblem, maxCells: number) {
    this.problem = problem;
    this.maxCells = maxCells;
    this.where = problem.adapt.where && compileExpression(problem.adapt.where);
  }

  /** The same object if nothing changes. No leaf becomes more than one level finer. */
  next(grid: Grid, sharpness: Float32Array, time: number): Grid {
    const { threshold, where } = this.problem.adapt;
    if (where && dependsOn(where, "t")) this.allowed = new WeakMap();
    this.time = time;
    let splits = this.splitsFor(grid, sharpness, threshold);
    if (this.cellCountWith(splits) > this.maxCells) {
      this.wasLimited = true;
      splits = this.sharpestSplits(grid, sharpness);
    }
    const splitCount = grid.nodes.reduce((sum, { size }) => sum + size, -grid.leaves.length);
    if (splits.size === splitCount && [...splits.values()].every(({ children }) => children)) return grid;
    return new Grid(grid.forest, (tile) => splits.has(tile), grid);
  }

  /** Raises the threshold until the grid is small enough. */
  private sharpestSplits(grid: Grid, sharpness: Float32Array): Map<Tile, Node> {
    const thresholds = [...sharpness, ...sharpness.map((value) => value / KEEPING_SHARE), Infinity]
      .filter((value) => value >= this.problem.adapt.threshold)
      .sort((a, b) => a - b);
    let [low, high] = [0, thresholds.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.cellCountWith(this.splitsFor(grid, sharpness, thresholds[middle])) > this.maxCells)
        low = middle + 1;
      else high = middle;
    }
    return this.splitsFor(grid, sharpness, thresholds[low]);
  }

  private cellCountWith(splits: Map<Tile, Node>): number {
    let count = this.problem.mesh.cellCount;
    for (const { cells } of splits.keys()) count += 3 * cells.length;
    return count;
  }

  private splitsFor(grid: Grid, sharpness: Float32Array, threshold: number): Map<Tile, Node> {
    const splits = new Map<Tile, Node>();
    const parentOf = (tile: Tile, near: number): Node =>
      grid.find(tile.level - 1, Math.floor(tile.idOf(near) / 4)) as Node;
    const split = (node: Node): void => {
      const { tile } = node;
      if (splits.has(tile)) return;
      splits.set(tile, node);
      if (tile.level > 0) for (const near of tile.template.around) split(parentOf(tile, near));
    };
    const wish = (node: Node): void => {
      if (!splits.has(node.tile) && this.maySplit(node.tile)) split(node);
    };
    grid.leaves.forEach((leaf, index) => {
      const { tile } = leaf;
      if (sharpness[index] >= threshold) {
        wish(leaf);
        if (tile.level > 0) for (const near of tile.template.around) wish(parentOf(tile, near));
      } else if (tile.level > 0 && sharpness[index] >= KEEPING_SHARE * threshold)
        wish(parentOf(tile, tile.template.index));
    });
    return splits;
  }

  private maySplit(tile: Tile): boolean {
    const { where, allowed, time } = this;
    if (tile.level >= this.problem.adapt.levels) return false;
    if (!where) return true;
    const { cellCentroids } = tile.patch;
    if (!allowed.has(tile))
      allowed.set(
        tile,
        tile.cells.some((cell) => where(cellCentroids[2 * cell], cellCentroids[2 * cell + 1], 0, time)),
      );
    return allowed.get(tile) as boolean;
  }
}
