import { BLOCK } from "../../shaders/bindings.wgsl.ts";
import { type Domain, type ShapeRun, shapeRuns, splitRun } from "../discretisation/domain.ts";
import type { Method } from "../discretisation/problem.ts";
import type { RecordLayout } from "../discretisation/record-layout.ts";
import { stateTexels } from "../discretisation/record-layout.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { interleaved, TEXEL_BYTES, wholeBlocks } from "./interleave.ts";
import type { Resources, Table } from "./resources.ts";

/** A dispatch has at most 65,535 workgroups along an axis. */
export const MOST_ITEMS = 65_535 * BLOCK;
/** A split reconstruction takes a chunk in slices, which take turns with one small table of coefficients. */
export const MOST_SPLIT_CELLS = 2 ** 15;

/** How many items of this many texels fit in `bytes`, in whole blocks and at least one. */
export const itemsFitting = (bytes: number, texels: number): number =>
  BLOCK * Math.max(1, Math.floor(bytes / TEXEL_BYTES / texels / BLOCK));

/** Tables by side: the states at its Gauss points, and what flows out through it. */
export interface SideTables {
  points: Table;
  outflows: Table;
}

/** Cells of one shape, few enough for each of their tables to fit one binding. */
export interface Chunk extends ShapeRun, SideTables {
  layout: RecordLayout;
  operators: Table;
}

/** A domain's cells in chunks, and the way from a side of the mesh to its row in a chunk's tables. */
export class Chunks {
  readonly chunks: Chunk[];
  /** Those of each chunk, then one set for the ghosts' sides. */
  readonly sideTables: SideTables[];
  readonly texelsPerSide: number;
  private readonly mesh: Mesh;
  private readonly domain: Domain;
  private readonly chunkOfPlace: Uint16Array;
  private readonly ghostRows: Map<number, number>;

  constructor(
    method: Method & { mesh: Mesh },
    domain: Domain,
    layouts: Record<number, RecordLayout>,
    resources: Resources,
    mostBytes: number,
  ) {
    this.mesh = method.mesh;
    this.domain = domain;
    this.texelsPerSide = Object.values(layouts)[0].pointsPerSide * stateTexels(method);
    const sideTables = (sides: number): SideTables => ({
      points: resources.table(sides * this.texelsPerSide),
      outflows: resources.table(sides * stateTexels(method)),
    });
    this.chunks = shapeRuns(domain).flatMap((whole) => {
      const layout = layouts[whole.shapeIndex];
      const widest = Math.max(layout.texels, layout.plan.faceCount * this.texelsPerSide);
      const most = Math.min(MOST_ITEMS, itemsFitting(mostBytes, widest));
      const even = wholeBlocks(whole.count / Math.ceil(whole.count / most));
      return splitRun(whole, even).map((run) => ({
        ...run,
        ...sideTables(wholeBlocks(run.count) * layout.plan.faceCount),
        layout,
        operators: resources.table(wholeBlocks(run.count) * layout.texels),
      }));
    });
    this.sideTables = [...this.chunks, sideTables(wholeBlocks(domain.ghostSides.length))];
    this.chunkOfPlace = new Uint16Array(domain.cells.length).fill(this.chunks.length);
    for (const [index, { start, count }] of this.chunks.entries())
      this.chunkOfPlace.fill(index, start, start + count);
    this.ghostRows = new Map(Array.from(domain.ghostSides, (side, row) => [side, row]));
  }

  /** An index into `sideTables`. */
  tablesOf(side: number): number {
    return this.chunkOfPlace[this.domain.places[this.mesh.sideCells[side]]];
  }

  rowOf(side: number): number {
    const cell = this.mesh.sideCells[side];
    const place = this.domain.places[cell];
    if (place >= this.domain.ownedCount) return this.ghostRows.get(side) as number;
    const { start, layout } = this.chunks[this.chunkOfPlace[place]];
    return interleaved(place - start, layout.plan.faceCount) + (side - this.mesh.cellSideStart[cell]) * BLOCK;
  }

  /** The texels of a side's states in its `points` table. */
  pointTexels(side: number): number[] {
    const first = interleaved(this.rowOf(side), this.texelsPerSide);
    return Array.from({ length: this.texelsPerSide }, (_, texel) => first + texel * BLOCK);
  }
}
