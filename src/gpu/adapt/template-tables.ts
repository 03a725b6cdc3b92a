import { childTexels } from "../../../shaders/adapt/fill.wgsl.ts";
import type { CellFormat } from "../../../shaders/reconstruct/links.wgsl.ts";
import { Fitter, type TileOperators, tileCell } from "../../adapt/fitter.ts";
import { TILE } from "../../adapt/templates.ts";
import { DeviceError } from "../../common/errors.ts";
import { BAND, IS_OPEN, LACKS_STENCIL } from "../../engine/layout/record-layout.ts";
import type { Problem } from "../../scheme/problem.ts";
import type { GpuContext } from "../device/context.ts";
import { Resources, type Table } from "../device/resources.ts";
import { memberHalves } from "../operators/link-writer.ts";
import { RecordWriter } from "../operators/record-writer.ts";
import { storeRecord, TEXEL_BYTES } from "../tables/interleave.ts";

/** New tables have room for this many times what the leaves need, and at least for these many tiles. */
const GROWTH = 2;
const MIN_TILES = 256;
/** Records share buffers, since each buffer costs the garbage collector. */
const SLAB_RECORDS = 256;

function writeChildMeans(layout: CellFormat, means: Float64Array, record: Uint32Array): void {
  const { rotation } = layout.faceBasis;
  const floats = new Float32Array(record.buffer, TEXEL_BYTES * (layout.texels - childTexels(layout)));
  for (let at = 0; at < floats.length; at++) {
    floats[at] =
      rotation && at < means.length
        ? rotation[at >> 2].reduce((sum, x, row) => sum + x * means[4 * row + (at & 3)], 0)
        : means[at % means.length];
  }
}

/** Its fits are records. `layouts` are by kind. */
export function recordFitter(problem: Problem, layouts: CellFormat[]): Fitter<Uint32Array> {
  const writers = layouts.map((layout) => new RecordWriter(layout));
  const lastMeans: Float64Array[] = [];
  let slab = new Uint32Array();
  return new Fitter(problem, (operators, childMeans, kind) => {
    const writer = writers[kind];
    writer.write(operators);
    if (childMeans !== lastMeans[kind]) writeChildMeans(layouts[kind], childMeans, writer.record);
    lastMeans[kind] = childMeans;
    const { length } = writer.record;
    if (slab.length < length) slab = new Uint32Array(SLAB_RECORDS * length);
    const fit = slab.subarray(0, length);
    fit.set(writer.record);
    slab = slab.subarray(length);
    return { fit, members: writer.members };
  });
}

/**
 * The records and the links of one kind's templates on the device. They are added as leaves first need them. Once the tables
 * are full, new ones start with those that are still needed.
 */
export class TemplateTables {
  readonly resources: Resources;
  records!: Table;
  /** A row has each texel for all lanes of a tile. */
  links!: Table;
  private readonly context: GpuContext;
  private readonly layout: CellFormat;
  private readonly maxBytes: number;
  private readonly halves: Int32Array;
  private readonly slots = new Map<Uint32Array, number>();
  private readonly rows = new Map<TileOperators<Uint32Array>, number>();
  private slotCount = 0;
  private room = { slots: 0, rows: 0 };

  constructor(context: GpuContext, layout: CellFormat, maxBytes: number) {
    this.context = context;
    this.layout = layout;
    this.maxBytes = maxBytes;
    this.resources = new Resources(context.device, context.errorScope, context.storage);
    this.halves = memberHalves(layout);
  }

  /** The row of each, which is put there if need be. */
  rowsOf(tiles: TileOperators<Uint32Array>[]): number[] {
    let [added, fits] = this.missing(tiles);
    if (
      this.rows.size + added.length > this.room.rows ||
      this.slotCount + fits.length + BAND > this.room.slots
    ) {
      this.slots.clear();
      this.rows.clear();
      [added, fits] = this.missing(tiles);
      this.allocate(added.length, fits.length);
    }
    this.addRecords(fits);
    this.addLinks(added);
    return tiles.map((tile) => this.rows.get(tile) as number);
  }

  private missing(tiles: TileOperators<Uint32Array>[]): [TileOperators<Uint32Array>[], Uint32Array[]] {
    const added = [...new Set(tiles.filter((tile) => !this.rows.has(tile)))];
    const fits = new Set(added.flatMap((tile) => tile.fits));
    return [added, [...fits].filter((fit) => !this.slots.has(fit))];
  }

  private allocate(rows: number, slots: number): void {
    const { texels, linkTexels } = this.layout;
    const most = Math.floor(this.maxBytes / TEXEL_BYTES / texels);
    if (slots + BAND > most)
      throw new DeviceError(
        `This device can address the fits of ${most} cells of this mesh. Set adapt.max-cells to that.`,
      );
    this.room = {
      rows: Math.ceil(GROWTH * rows) + MIN_TILES,
      slots: Math.min(most, Math.ceil(GROWTH * slots) + MIN_TILES * TILE),
    };
    this.slotCount = 0;
    this.context.submit();
    this.resources.destroy();
    this.records = this.resources.table(this.room.slots * texels);
    this.links = this.resources.table(this.room.rows * TILE * linkTexels);
  }

  private addRecords(fits: Uint32Array[]): void {
    const { texels } = this.layout;
    const count = BAND * Math.ceil(fits.length / BAND);
    const words = new Uint32Array(4 * texels * count);
    fits.forEach((fit, index) => {
      storeRecord(words, index, fit, BAND);
      this.slots.set(fit, this.slotCount + index);
    });
    this.records.write(this.slotCount * texels, words);
    this.slotCount += count;
  }

  private addLinks(tiles: TileOperators<Uint32Array>[]): void {
    const { linkTexels, slotWord } = this.layout;
    const record = new Uint32Array(4 * linkTexels);
    const low = new Uint16Array(record.buffer);
    const words = new Uint32Array(record.length * TILE * tiles.length);
    const firstRow = this.rows.size;
    tiles.forEach((tile, index) => {
      this.rows.set(tile, firstRow + index);
      tile.fits.forEach((fit, lane) => {
        const { members, neighbours, missingStencils, openFaces } = tileCell(tile, lane);
        for (let face = 0; face < neighbours.length; face++)
          record[face] =
            neighbours[face] +
            ((openFaces >> face) & 1 ? IS_OPEN : 0) +
            ((missingStencils >> (face + 1)) & 1 ? LACKS_STENCIL : 0);
        record[slotWord as number] = this.slots.get(fit) as number;
        for (let i = 0; i < members.length; i++) low[this.halves[i]] = members[i];
        storeRecord(words, TILE * index + lane, record, TILE);
      });
    });
    this.links.write(firstRow * TILE * linkTexels, words);
  }
}
