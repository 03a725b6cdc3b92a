import type { Domain, ShapeRun, Span } from "../discretisation/domain.ts";
import { batchSize } from "../discretisation/operator-blocks.ts";
import { BLOCK, type RecordLayout } from "../discretisation/record-layout.ts";
import type { Classes } from "../reconstruction/classes.ts";
import { itemsFitting, MOST_ITEMS, wholeBlocks } from "./interleave.ts";

/** Linking a cell to its class takes a twentieth of the time of a fit, or less. */
const LINKS_PER_FIT = 20;

/** Cells whose records and links are built together. */
export interface RecordBatch extends Span {
  /** The cells that have no class get the slots from `firstSlot` on. */
  fitCount: number;
  firstSlot: number;
}

/** A chunk's cells, and its table of records: those of its classes, and then batch after batch. */
export interface ChunkPlan extends ShapeRun {
  /** In the order in which the cells first use them, so that neighbouring lanes read neighbouring records. */
  classSlots: Map<number, number>;
  batches: RecordBatch[];
  slotCount: number;
}

/** Cuts one shape's cells into chunks whose tables each fit in `mostBytes`. `cellTexels` is the widest by cell. */
export function planChunks(
  { cells }: Domain,
  run: ShapeRun,
  layout: RecordLayout,
  classes: Classes | undefined,
  { mostBytes, cellTexels }: { mostBytes: number; cellTexels: number },
): ChunkPlan[] {
  const mostCells = Math.min(MOST_ITEMS, itemsFitting(mostBytes, cellTexels));
  const mostSlots = itemsFitting(mostBytes, layout.texels);
  const mostFits = batchSize(layout.plan);
  const chunks: ChunkPlan[] = [];
  for (let start = run.start; start < run.start + run.count; start += BLOCK) {
    let chunk = chunks.at(-1);
    // A block adds at most a block of slots to the classes, and one to the batches.
    if (
      !chunk ||
      chunk.count >= mostCells ||
      wholeBlocks(chunk.classSlots.size) + chunk.slotCount + 2 * BLOCK > mostSlots
    ) {
      chunk = { ...run, start, count: 0, classSlots: new Map(), batches: [], slotCount: 0 };
      chunks.push(chunk);
    }
    let batch = chunk.batches.at(-1);
    if (!batch || batch.fitCount >= mostFits || batch.count >= LINKS_PER_FIT * mostFits) {
      batch = { start, count: 0, fitCount: 0, firstSlot: chunk.slotCount };
      chunk.batches.push(batch);
    }
    const count = Math.min(BLOCK, run.start + run.count - start);
    for (let place = start; place < start + count; place++) {
      const index = classes ? classes.classOf[cells[place]] : -1;
      if (index < 0) batch.fitCount++;
      else if (!chunk.classSlots.has(index)) chunk.classSlots.set(index, chunk.classSlots.size);
    }
    batch.count += count;
    chunk.count += count;
    chunk.slotCount = batch.firstSlot + wholeBlocks(batch.fitCount);
  }
  for (const chunk of chunks) {
    const classSlots = wholeBlocks(chunk.classSlots.size);
    chunk.slotCount += classSlots;
    for (const batch of chunk.batches) batch.firstSlot += classSlots;
  }
  return chunks;
}
