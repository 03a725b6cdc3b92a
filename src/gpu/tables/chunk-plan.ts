import type { Domain, Span } from "../../engine/domain.ts";
import { batchSize } from "../../engine/layout/operator-blocks.ts";
import { BLOCK, type RecordLayout } from "../../engine/layout/record-layout.ts";
import type { Classes } from "../../reconstruction/sharing/classes.ts";
import { itemsFitting, MAX_ITEMS, wholeBlocks } from "./interleave.ts";

/** Linking a cell to its class takes a twentieth of the time of a fit, or less. */
const LINKS_PER_FIT = 20;

/** Cells whose records and links are built together. */
export interface RecordBatch extends Span {
  /** The cells that have no class get the slots from `firstSlot` on. */
  fitCount: number;
  firstSlot: number;
}

/** Consecutive cells of a chunk whose records share a table: those of its classes, and then batch after batch. */
export interface RecordSpan extends Span {
  /** In the order in which the cells first use them, so that neighbouring lanes read neighbouring records. */
  classSlots: Map<number, number>;
  batches: RecordBatch[];
  slotCount: number;
}

/** A split reconstruction takes its cells in slices, which take turns with one table of coefficients. */
export const SLICE_FRACTION = 1 / 8;

/** The most cells that one dispatch reconstructs. */
export const sliceCells = ({ isSplit, coefficientTexels }: RecordLayout, maxBytes: number): number =>
  isSplit ? itemsFitting(SLICE_FRACTION * maxBytes, coefficientTexels) : MAX_ITEMS;

/** Cuts a chunk's cells into spans whose records each fit in `maxBytes`. */
export function planRecords(
  { cells }: Domain,
  chunk: Span,
  layout: RecordLayout,
  classes: Classes | undefined,
  maxBytes: number,
): RecordSpan[] {
  const room = itemsFitting(maxBytes, layout.texels);
  const slice = sliceCells(layout, maxBytes);
  // Whole slices need the fewest dispatches.
  const maxSlots = room > slice ? room - (room % slice) : room;
  const maxFits = batchSize(layout.plan);
  const spans: RecordSpan[] = [];
  for (let start = chunk.start; start < chunk.start + chunk.count; start += BLOCK) {
    let span = spans.at(-1);
    // A block adds at most a block of slots to the batches, and one to any classes.
    if (!span || wholeBlocks(span.classSlots.size) + span.slotCount + (classes ? 2 : 1) * BLOCK > maxSlots) {
      span = { start, count: 0, classSlots: new Map(), batches: [], slotCount: 0 };
      spans.push(span);
    }
    let batch = span.batches.at(-1);
    if (!batch || batch.fitCount >= maxFits || batch.count >= LINKS_PER_FIT * maxFits) {
      batch = { start, count: 0, fitCount: 0, firstSlot: span.slotCount };
      span.batches.push(batch);
    }
    const count = Math.min(BLOCK, chunk.start + chunk.count - start);
    batch.fitCount += classes ? addClasses(span.classSlots, classes.classOf, cells, start, count) : count;
    batch.count += count;
    span.count += count;
    span.slotCount = batch.firstSlot + wholeBlocks(batch.fitCount);
  }
  for (const span of spans) {
    const classSlots = wholeBlocks(span.classSlots.size);
    span.slotCount += classSlots;
    for (const batch of span.batches) batch.firstSlot += classSlots;
  }
  return spans;
}

/** Gives the classes of these cells their slots, and returns how many of the cells have no class. */
function addClasses(
  slots: Map<number, number>,
  classOf: Int32Array,
  cells: Int32Array,
  start: number,
  count: number,
): number {
  let unclassed = 0;
  for (let localIndex = start; localIndex < start + count; localIndex++) {
    const index = classOf[cells[localIndex]];
    if (index < 0) unclassed++;
    else if (!slots.has(index)) slots.set(index, slots.size);
  }
  return unclassed;
}
