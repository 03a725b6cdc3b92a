import type { Grid, LeafRun } from "../../adapt/grid.ts";
import { counting } from "../../adapt/patch.ts";
import { problemOnTiles } from "../../adapt/problem-on.ts";
import { TILE } from "../../adapt/templates.ts";
import { overlap, type Span } from "../../engine/domain.ts";
import { BLOCK } from "../../engine/layout/record-layout.ts";
import type { Problem } from "../../scheme/problem.ts";
import type { CellRows } from "../tables/chunk-index.ts";
import { interleaved, wholeBlocks } from "../tables/interleave.ts";

/** The rows of one run's cells. Only its new leaves' are worked out; the rest move from where the last grid had them. */
class RunRows {
  private readonly run: LeafRun;
  private readonly tables = new Map<string, Uint32Array>();
  private readonly earlier: Map<string, Uint32Array> | undefined;
  /** By leaf: its first item in the earlier tables, or -1. */
  private readonly items: number[];
  private readonly fresh: Problem;

  constructor(grid: Grid, index: number, earlier?: { grid: Grid; rows: RunRows }) {
    this.run = grid.runs[index];
    this.earlier = earlier?.rows.tables;
    this.items = this.run.leaves.map(({ tile }) => {
      const node = earlier?.grid.nodes[tile.level]?.get(tile.id);
      return earlier && node && !node.children ? node.first - earlier.rows.run.start : -1;
    });
    const added = this.run.leaves.filter((_, leaf) => this.items[leaf] < 0);
    this.fresh = problemOnTiles(
      grid.forest.problem,
      added.map(({ tile }) => tile),
    );
  }

  of({ name, words, isInterleaved, write }: CellRows): Uint32Array {
    const known = this.tables.get(name);
    if (known) return known;
    const table = new Uint32Array(words * wholeBlocks(this.run.count));
    const fresh = write(this.fresh, counting(this.fresh.mesh.cellCount));
    const earlier = this.earlier?.get(name) as Uint32Array;
    const [pieces, width] = isInterleaved ? [words / 4, 4] : [1, words];
    const startOf = (item: number): number => (isInterleaved ? 4 * interleaved(item, pieces) : words * item);
    let next = 0;
    this.run.leaves.forEach(({ size }, leaf) => {
      const isKept = this.items[leaf] >= 0;
      const source = isKept ? earlier : fresh;
      let from = startOf(isKept ? this.items[leaf] : TILE * next++);
      for (
        let piece = 0, to = startOf(TILE * leaf);
        piece < pieces;
        piece++, from += 4 * BLOCK, to += 4 * BLOCK
      )
        table.set(source.subarray(from, from + width * size), to);
    });
    this.tables.set(name, table);
    return table;
  }
}

/** Tables with a row for each cell of a grid. Each grid must ask for the same ones. */
export class LeafRows {
  private readonly grid: Grid;
  private readonly runs: RunRows[];

  constructor(grid: Grid, earlier?: LeafRows) {
    this.grid = grid;
    this.runs = grid.runs.map(
      (_, index) => new RunRows(grid, index, earlier && { grid: earlier.grid, rows: earlier.runs[index] }),
    );
  }

  /** As `ChunkIndex.rowsOf`. */
  of(rows: CellRows, span: Span): Uint32Array {
    const parts = this.grid.runs.flatMap((run, index) => {
      const { start, count } = overlap(run, span);
      const end = start - run.start + (rows.isInterleaved ? wholeBlocks(count) : count);
      return count > 0
        ? [this.runs[index].of(rows).subarray(rows.words * (start - run.start), rows.words * end)]
        : [];
    });
    if (parts.length === 1) return parts[0];
    const joined = new Uint32Array(rows.words * span.count);
    for (const [index, part] of parts.entries()) joined.set(part, rows.words * this.grid.runs[index].start);
    return joined;
  }
}
