import { TWIN_CORNER_SHIFT } from "../../../shaders/flux/face-layout.ts";
import type { SourceLayout } from "../../../shaders/update/source-layout.ts";
import type { Halo } from "../../adapt/halo.ts";
import { counting } from "../../adapt/patch.ts";
import { sidesOnRoots } from "../../adapt/problem-on.ts";
import { tileFaces } from "../../adapt/tile-faces.ts";
import type { Domain, Span } from "../../engine/domain.ts";
import { BLOCK } from "../../engine/layout/record-layout.ts";
import type { BoundaryPatch } from "../../scheme/problem.ts";
import { type CellRows, ChunkIndex, sideTablesFor } from "../tables/chunk-index.ts";
import { interleaved, storeRecord, wholeBlocks } from "../tables/interleave.ts";
import { geometryWords, type LeafChunk, leafChunk } from "./leaf-chunk.ts";
import type { LeafRows } from "./leaf-rows.ts";
import type { Toolkit } from "./toolkit.ts";

type FaceBatch = NonNullable<ChunkIndex["faceBatches"]>[number];

/** The jumps whose coarse sides lie in one chunk, as the kernels of jumps read them. */
export interface ChunkJumps {
  texels: number[];
  firstHalf: number;
}

/** A grid's cells in chunks. The sides that it finds rows for are those of the halo's `boundary`. */
export class LeafChunks extends ChunkIndex {
  declare readonly chunks: LeafChunk[];
  /** By chunk. */
  readonly jumps: ChunkJumps[];
  private readonly toolkit: Toolkit;
  private readonly halo: Halo<Uint32Array>;
  private readonly rows: LeafRows;

  constructor(toolkit: Toolkit, halo: Halo<Uint32Array>, domain: Domain, rows: LeafRows) {
    const { resources } = toolkit.context;
    const { boundary, grid } = halo;
    const words = new Uint32Array(4 * halo.sources.length);
    for (let at = 0; at < halo.sources.length; at++) words[4 * at] = halo.sources[at];
    const sources = resources.filledTable(words);
    const chunks = grid.runs.map((run) => leafChunk(toolkit, halo, run, rows, sources));
    const { even, jumps } = tileFaces(grid);
    const halves = (2 * jumps.length) / 3;
    super(
      boundary,
      { ...domain, localIndices: halo.boundaryIndices },
      chunks,
      sideTablesFor(boundary, chunks[0].layout, halves, halves, resources),
    );
    this.toolkit = toolkit;
    this.halo = halo;
    this.rows = rows;
    this.jumps = [];
    this.faceBatches = [...this.innerBatches(even, jumps), ...this.boundaryBatches()];
  }

  rowsOf(rows: CellRows, span: Span): Uint32Array {
    return this.rows.of(rows, span);
  }

  sourceLayout(): SourceLayout {
    return this.toolkit.sources;
  }

  itemOf(side: number): number {
    return this.halo.boundary.mesh.rootSides[side];
  }

  /** The next two take a side as `TileFaces` names it. */
  private chunkAt(side: number): number {
    let index = 0;
    while (side >> 2 >= this.chunks[index].start + this.chunks[index].count) index++;
    return index;
  }

  private outflowRowIn({ start, layout }: LeafChunk, side: number): number {
    return interleaved((side >> 2) - start, layout.plan.faceCount) + (side & 3) * BLOCK;
  }

  private innerBatches(even: number[], jumps: number[]): FaceBatch[] {
    const { chunks, sideTables } = this;
    /** By pair of tables, three for each face: its two sides, and the row of the second if that is half of a coarse one. */
    const byPair: number[][] = sideTables.flatMap(() => sideTables.map(() => []));
    for (const sides of [even, ...chunks.map(({ innerFaces }) => innerFaces)]) {
      for (let at = 0; at < sides.length; at += 2)
        byPair[this.chunkAt(sides[at]) * sideTables.length + this.chunkAt(sides[at + 1])].push(
          sides[at],
          sides[at + 1],
          -1,
        );
    }
    let row = 0;
    chunks.forEach((chunk, index) => {
      const texels: number[] = [];
      this.jumps.push({ texels, firstHalf: row });
      for (let at = 0; at < jumps.length; at += 3) {
        if (this.chunkAt(jumps[at]) !== index) continue;
        const outflowRow = this.outflowRowIn(chunk, jumps[at]);
        texels.push(chunk.pointRows?.[outflowRow] ?? outflowRow, jumps[at] >> 2, outflowRow, 0);
        for (let half = 1; half <= 2; half++)
          byPair[this.chunkAt(jumps[at + half]) * sideTables.length + chunks.length].push(
            jumps[at + half],
            jumps[at],
            row++,
          );
      }
    });
    return byPair.flatMap((faces, pair) => {
      if (faces.length === 0) return [];
      const [left, right] = [Math.floor(pair / sideTables.length), pair % sideTables.length];
      const sides = counting(faces.length / 3);
      this.knownRecords.set(sides, this.innerRecords(faces, chunks[left], chunks[right]));
      return [{ layout: this.toolkit.innerFaces, left: sideTables[left], right: sideTables[right], sides }];
    });
  }

  /** As `faceRecords`. A half has its coarse cell's average, whose own flux must sum to zero round that cell. */
  private innerRecords(faces: number[], left: LeafChunk, right: LeafChunk | undefined): Uint32Array {
    const layout = this.toolkit.innerFaces;
    const [width, { faceCount }] = [geometryWords(layout), left.layout.plan];
    const record = new Uint32Array(4 * layout.texels);
    const table = new Uint32Array(record.length * wholeBlocks(faces.length / 3));
    for (let at = 0; at < faces.length; at += 3) {
      const side = faces[at];
      const leftRow = this.outflowRowIn(left, side);
      const rightRow = right ? this.outflowRowIn(right, faces[at + 1]) : faces[at + 2];
      const from = width * (faceCount * ((side >> 2) - left.start) + (side & 3));
      record[0] = leftRow;
      record[1] = side >> 2;
      record[2] = rightRow | (1 << TWIN_CORNER_SHIFT);
      record[3] = faces[at + 1] >> 2;
      for (let word = 0; word < width; word++) record[4 + word] = left.geometry[from + word];
      record[4 + width] = left.pointRows?.[leftRow] ?? leftRow;
      record[5 + width] = right?.pointRows?.[rightRow] ?? rightRow;
      storeRecord(table, at / 3, record);
    }
    return table;
  }

  private boundaryBatches(): FaceBatch[] {
    const { boundary, grid } = this.halo;
    const sidesOn = sidesOnRoots(boundary.mesh);
    return this.toolkit.boundaryFaces.flatMap((given) => {
      const patch = boundary.patches[grid.forest.problem.patches.indexOf(given.set.patch as BoundaryPatch)];
      const [layout, all] = [{ ...given, set: { ...given.set, patch } }, sidesOn(given.set.sides)];
      return this.chunks.flatMap((chunk, index) => {
        const sides = all.filter((side) => this.tablesOf(side) === index);
        return sides.length > 0 ? [{ layout, left: chunk, right: chunk, sides }] : [];
      });
    });
  }
}
