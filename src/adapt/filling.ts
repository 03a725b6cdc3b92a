import type { Grid, Node } from "./grid.ts";
import { TILE } from "./templates.ts";

/** How some rows of states follow from a grid's cells. Each entry is four numbers, and its transform turns the result. */
export class Filling {
  /** A row, the first of some consecutive leaf cells, their count, and a transform. The row gets their mean by volume. */
  readonly means: number[] = [];
  /** By run: the first of four rows, a leaf cell, nothing, and a transform. The rows get its children. */
  readonly splits: number[][];
  private readonly grid: Grid;

  constructor(grid: Grid) {
    this.grid = grid;
    this.splits = grid.runs.map(() => []);
  }

  /** Fills the rows from `row` on with the `quarters` of a tile of any level, which the grid has or whose parent is its leaf. */
  addTile(row: number, level: number, id: number, quarters = 15): void {
    const { grid } = this;
    const transform = grid.forest.transformOf(level, id);
    const node = grid.find(level, id);
    if (node) {
      for (let lane = 0; lane < node.tile.template.count; lane++)
        if ((quarters >> (lane >> 2)) & 1) this.addMean(row + lane, node, lane, transform);
      return;
    }
    const { first, size, tile } = grid.find(level - 1, Math.floor(id / 4)) as Node;
    const splits = this.splits[grid.runs.findIndex(({ kind }) => kind === tile.kind)];
    for (let quarter = 0, lane = 4 * (id % 4); quarter < 4 && lane < size; quarter++, lane++)
      if ((quarters >> quarter) & 1) splits.push(row + 4 * quarter, first + lane, 0, transform);
  }

  /** A cell's descendants are consecutive, since leaves lie depth first. */
  private addMean(row: number, { first, children }: Node, lane: number, transform: number): void {
    const child = children?.[lane >> 2];
    const covering = child?.children?.[lane & 3];
    if (covering) this.means.push(row, covering.first, covering.size, transform);
    else if (child) this.means.push(row, child.first + (TILE / 4) * (lane & 3), 4, transform);
    else this.means.push(row, first + lane, 1, transform);
  }
}

/** What takes a state from one grid to the next, whose leaves are at most one level finer. */
export function transferBetween(from: Grid, to: Grid): Filling {
  const filling = new Filling(from);
  for (const { first, tile } of to.leaves) filling.addTile(first, tile.level, tile.id);
  return filling;
}
