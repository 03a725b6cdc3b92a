import type { Domain, ShapeRun } from "../engine/domain.ts";
import type { Forest, Tile } from "./forest.ts";
import { counting } from "./patch.ts";

/** A tile in a grid. The leaf cells that cover it have the `size` local indices from `first` on. */
export interface Node {
  tile: Tile;
  first: number;
  size: number;
  children?: Node[];
}

/** The leaves of one kind. Only the last may have fewer than `TILE` cells. */
export interface LeafRun extends ShapeRun {
  leaves: Node[];
}

/** The mesh at one moment: which tiles are split. All round a split tile exists, so neighbours differ by one level at most. */
export class Grid {
  readonly forest: Forest;
  /** Depth first, which is the order of their cells. */
  readonly leaves: Node[] = [];
  readonly runs: LeafRun[] = [];
  /** By level, then by id. */
  readonly nodes: Map<number, Node>[] = [];
  cellCount = 0;

  /** It keeps the tiles that an `earlier` grid has. */
  constructor(forest: Forest, isSplit: (tile: Tile, leavesBefore: number) => boolean, earlier?: Grid) {
    const add = (tile: Tile): Node => {
      const node: Node = { tile, first: this.cellCount, size: tile.template.count, children: undefined };
      this.nodes[tile.level] ??= new Map();
      this.nodes[tile.level].set(tile.id, node);
      if (!isSplit(tile, this.leaves.length)) return this.addLeaf(node);
      const known = earlier?.find(tile.level, tile.id)?.children;
      node.children = known?.map((child) => add(child.tile)) ?? forest.childrenOf(tile).map(add);
      node.size = this.cellCount - node.first;
      return node;
    };
    this.forest = forest;
    for (const tile of forest.tiles) add(tile);
  }

  /** The grid whose leaves have these levels; undefined if none has. Without any, the roots. */
  static withLevels(forest: Forest, levels?: number[], earlier?: Grid): Grid | undefined {
    const grid = new Grid(forest, ({ level }, leaf) => level < (levels?.[leaf] ?? 0), earlier);
    return !levels || (`${grid.levels}` === `${levels}` && grid.isNested) ? grid : undefined;
  }

  /** An engine's domain, whose local indices are the cells' own numbers. Those past the leaves' are ghosts. */
  domain(localCount = this.cellCount): Domain {
    const cells = counting(localCount);
    const runs = this.runs.map((run) => ({ ...run, zone: 0 }));
    return {
      cells,
      localIndices: cells,
      ownedCount: this.cellCount,
      zoneCount: 1,
      runs,
      ghostSides: new Int32Array(),
    };
  }

  /** Of each leaf. They fix the grid. */
  get levels(): number[] {
    return this.leaves.map(({ tile }) => tile.level);
  }

  get deepestLevel(): number {
    return this.nodes.length - 1;
  }

  /** The id may be an image's. */
  find(level: number, id: number): Node | undefined {
    return this.nodes[level]?.get(this.forest.originalOf(level, id));
  }

  /** The leaf that has this local index. */
  leafAt(localIndex: number): Node {
    const { start, leaves } = this.runs.findLast((run) => run.start <= localIndex) as LeafRun;
    return leaves[Math.floor((localIndex - start) / leaves[0].size)];
  }

  private get isNested(): boolean {
    return this.nodes.every((nodes, level) =>
      [...nodes.values()].every(
        ({ tile, children }) =>
          !children || tile.template.around.every((near) => this.find(level, tile.idOf(near))),
      ),
    );
  }

  private addLeaf(node: Node): Node {
    const { kind } = node.tile;
    if (this.runs.at(-1)?.kind !== kind) this.runs.push({ kind, start: node.first, count: 0, leaves: [] });
    const run = this.runs[this.runs.length - 1];
    run.leaves.push(node);
    run.count += node.size;
    this.leaves.push(node);
    this.cellCount += node.size;
    return node;
  }
}
