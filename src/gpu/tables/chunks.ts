import type { CellFormat } from "../../../shaders/reconstruct/links.wgsl.ts";
import { type Domain, type ShapeRun, shapeRuns, splitRun } from "../../engine/domain.ts";
import { BLOCK, type RecordLayout, stateTexels } from "../../engine/layout/record-layout.ts";
import { FrameWriter, frameLayout } from "../../engine/layout/side-frames.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { CellPlan } from "../../reconstruction/plan.ts";
import type { Classes } from "../../reconstruction/sharing/classes.ts";
import type { Problem } from "../../scheme/problem.ts";
import type { Resources, Table } from "../device/resources.ts";
import type { Tuning } from "../tuning.ts";
import { blockFaces, KEPT } from "./block-faces.ts";
import { planRecords, type RecordSpan } from "./chunk-plan.ts";
import { interleaved, itemsFitting, MAX_ITEMS, storeRecord, wholeBlocks } from "./interleave.ts";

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

/** A domain's cells in chunks, and the way from a side of the mesh to its rows in a chunk's tables. */
export class Chunks {
  readonly chunks: Chunk[];
  /** Those of each chunk, then one set for the ghosts' sides. */
  readonly sideTables: SideTables[];
  readonly texelsPerSide: number;
  private readonly mesh: Mesh;
  private readonly domain: Domain;
  private readonly chunkOfCell: Uint16Array;
  private readonly ghostRows: Map<number, number>;

  constructor(
    problem: Problem,
    domain: Domain,
    layouts: Record<number, RecordLayout>,
    classes: Classes | undefined,
    resources: Resources,
    { maxChunkBytes: maxBytes, sparesRegisters, sleep }: Tuning,
  ) {
    this.mesh = problem.mesh;
    this.domain = domain;
    this.texelsPerSide = Object.values(layouts)[0].pointsPerSide * stateTexels(problem);
    const sideTables = (pointRows: number, sides: number): SideTables => ({
      points: resources.table(wholeBlocks(pointRows) * this.texelsPerSide),
      outflows: resources.table(wholeBlocks(sides) * stateTexels(problem)),
    });
    this.chunks = shapeRuns(domain).flatMap((run) => {
      const layout = {
        ...layouts[run.kind],
        isWide: false,
        sparesRegisters,
        isSorted: sleep === "lists",
      };
      const { faceCount } = layout.plan;
      const frameTexels = frameLayout(layout.plan).texels;
      const cellTexels = Math.max(
        layout.linkTexels + frameTexels + faceCount,
        faceCount * this.texelsPerSide,
      );
      return splitRun(run, Math.min(MAX_ITEMS, itemsFitting(maxBytes, cellTexels))).map((plan) => {
        const items = wholeBlocks(plan.count);
        const entriesStart = items * (layout.linkTexels + frameTexels);
        const { entries, faces, passed, pointRows } = blockFaces(problem, domain, plan, layout, entriesStart);
        const passedStart = entriesStart + (entries.length + faces.length) / 4;
        const links = resources.table(passedStart + passed.length / 4);
        if (frameTexels > 0) {
          const cells = domain.cells.subarray(plan.start, plan.start + plan.count);
          links.write(items * layout.linkTexels, frameRecords(problem, layout.plan, cells));
        }
        links.write(passedStart - faces.length / 4, faces);
        links.write(passedStart, passed);
        return {
          ...plan,
          ...sideTables(pointRows ? passed.length : items * faceCount, items * faceCount),
          layout,
          blockCount: items / BLOCK,
          records: planRecords(domain, plan, layout, classes, maxBytes).map((span) => ({
            ...span,
            table: resources.table(span.slotCount * layout.texels),
          })),
          links,
          entries,
          entriesStart,
          passedStart,
          pointRows,
          pages: [],
        };
      });
    });
    this.sideTables = [...this.chunks, sideTables(domain.ghostSides.length, domain.ghostSides.length)];
    this.chunkOfCell = new Uint16Array(domain.cells.length).fill(this.chunks.length);
    for (const [index, { start, count }] of this.chunks.entries())
      this.chunkOfCell.fill(index, start, start + count);
    this.ghostRows = new Map(Array.from(domain.ghostSides, (side, row) => [side, row]));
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

/** The interleaved frames of some cells of one shape. */
export function frameRecords(problem: Problem, plan: CellPlan, cells: Int32Array): Uint32Array {
  const record = new Uint32Array(4 * frameLayout(plan).texels);
  const floats = new Float32Array(record.buffer);
  const table = new Uint32Array(record.length * wholeBlocks(cells.length));
  const writer = new FrameWriter(problem, plan);
  cells.forEach((cell, item) => {
    writer.write(cell, floats, 0);
    storeRecord(table, item, record);
  });
  return table;
}
