import type { FaceLayout } from "../../../shaders/flux/face-layout.ts";
import type { CellFormat } from "../../../shaders/reconstruct/links.wgsl.ts";
import type { SourceLayout } from "../../../shaders/update/source-layout.ts";
import { sourceLayoutOf } from "../../../shaders/update/source-layout.ts";
import type { Domain, ShapeRun, Span } from "../../engine/domain.ts";
import type { RecordLayout } from "../../engine/layout/record-layout.ts";
import { BLOCK, stateTexels } from "../../engine/layout/record-layout.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Method, Problem } from "../../scheme/problem.ts";
import type { Dispatch } from "../device/context.ts";
import type { Resources, Table } from "../device/resources.ts";
import { KEPT } from "./block-faces.ts";
import type { RecordSpan } from "./chunk-plan.ts";
import { interleaved, wholeBlocks } from "./interleave.ts";

/** Tables by side: the states at its Gauss points, and what flows out through it. */
export interface SideTables {
  points: Table;
  outflows: Table;
}

/** Cells of one shape, few enough for each table but that of records to fit one binding. */
export interface Chunk extends ShapeRun, SideTables {
  layout: CellFormat;
  blockCount: number;
  records: (RecordSpan & { table: Table })[];
  /** The cells' links, their frames if they have any, then the `entries`, `faces` and `passed` of `BlockFaces`. */
  links: Table;
  entries: Uint32Array;
  entriesStart: number;
  passedStart: number;
  pointRows: Int32Array | undefined;
  /** Known once the links are built: their high halves, and the pages that each block reads. */
  highLinks?: Table;
  pages: number[][];
}

/** Faces whose two sides lie in the same two chunks, so that a dispatch binds only those. */
export interface FaceBatch {
  layout: FaceLayout;
  left: SideTables;
  right: SideTables;
  sides: Int32Array;
}

/** A table with a row for each cell, which depends on that cell alone. */
export interface CellRows {
  name: string;
  /** In a row. */
  words: number;
  isInterleaved?: boolean;
  write(problem: Problem, cells: Int32Array): Uint32Array;
}

/** The way from a side of a problem's mesh to its rows in a chunk's tables. */
export class ChunkIndex {
  readonly chunks: Chunk[];
  /** Those of each chunk, then one set for the ghosts' sides. */
  readonly sideTables: SideTables[];
  readonly texelsPerSide: number;
  /** Where the mesh adapts, faces are known by template and not from `sideTwins`: their batches, and those batches' records. */
  faceBatches?: FaceBatch[];
  readonly knownRecords = new Map<Int32Array, Uint32Array>();
  /** There too: what fills the ghosts and the halves of coarse sides, by stage, and what adds up those halves' outflows. */
  levels?: { states: Dispatch[][]; sides: Dispatch[][]; outflows: Dispatch[] };
  private readonly problem: Problem;
  private readonly mesh: Mesh;
  private readonly domain: Domain;
  private readonly chunkOfCell: Uint16Array;
  private readonly ghostRows: Map<number, number>;

  constructor(problem: Problem, domain: Domain, chunks: Chunk[], ghostTables: SideTables) {
    this.problem = problem;
    this.mesh = problem.mesh;
    this.domain = domain;
    this.chunks = chunks;
    this.texelsPerSide = chunks[0].layout.pointsPerSide * stateTexels(problem);
    this.sideTables = [...chunks, ghostTables];
    this.chunkOfCell = new Uint16Array(domain.cells.length).fill(chunks.length);
    for (const [index, { start, count }] of chunks.entries())
      this.chunkOfCell.fill(index, start, start + count);
    this.ghostRows = new Map(Array.from(domain.ghostSides, (side, row) => [side, row]));
  }

  /** For a span of local indices. If the rows are interleaved, it starts with a block of a chunk, and stays in that. */
  rowsOf({ write }: CellRows, { start, count }: Span): Uint32Array {
    return write(this.problem, this.domain.cells.subarray(start, start + count));
  }

  sourceLayout(): SourceLayout {
    return sourceLayoutOf(this.problem);
  }

  /** A side's number in expressions that have a value for each. */
  itemOf(side: number): number {
    return side;
  }

  localIndexOf(side: number): number {
    return this.domain.localIndices[this.mesh.sideCells[side]];
  }

  /** An index into `sideTables`. */
  tablesOf(side: number): number {
    return this.chunkOfCell[this.localIndexOf(side)];
  }

  outflowRow(side: number): number {
    const localIndex = this.localIndexOf(side);
    if (localIndex >= this.domain.ownedCount) return this.ghostRows.get(side) as number;
    const { start, layout } = this.chunks[this.chunkOfCell[localIndex]];
    const face = side - this.mesh.cellSideStart[this.mesh.sideCells[side]];
    return interleaved(localIndex - start, layout.plan.faceCount) + face * BLOCK;
  }

  pointRow(side: number): number {
    const row = this.outflowRow(side);
    return this.chunks[this.tablesOf(side)]?.pointRows?.[row] ?? row;
  }

  /** The sides whose fluxes the workgroups that reconstruct them leave to others, in the order of their cells. */
  passedSides(): Int32Array {
    const { cellSideStart, sideTwins } = this.mesh;
    const sides = new Int32Array(sideTwins.length);
    let end = 0;
    for (const { start, count, pointRows, layout } of this.chunks) {
      const { faceCount } = layout.plan;
      for (let item = 0; item < count; item++) {
        const first = cellSideStart[this.domain.cells[start + item]];
        for (let face = 0, row = interleaved(item, faceCount); face < faceCount; face++, row += BLOCK)
          if (!pointRows || pointRows[row] !== KEPT) sides[end++] = first + face;
      }
    }
    return sides.subarray(0, end);
  }

  /** The texels of a side's states in its `points` table, unless it is kept. */
  pointTexels(side: number): number[] {
    const first = interleaved(this.pointRow(side), this.texelsPerSide);
    return Array.from({ length: this.texelsPerSide }, (_, texel) => first + texel * BLOCK);
  }
}

export function sideTablesFor(
  method: Method,
  { pointsPerSide }: RecordLayout,
  pointRows: number,
  sides: number,
  resources: Resources,
): SideTables {
  return {
    points: resources.table(wholeBlocks(pointRows) * pointsPerSide * stateTexels(method)),
    outflows: resources.table(wholeBlocks(sides) * stateTexels(method)),
  };
}
