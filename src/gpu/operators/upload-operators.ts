import { wallGhostMaker } from "../../engine/ghosts/wall.ts";
import type { OperatorBatch, OperatorSource } from "../../engine/layout/operator-blocks.ts";
import { operatorContext } from "../../engine/layout/operator-blocks.ts";
import { BAND, BLOCK } from "../../engine/layout/record-layout.ts";
import { openSides } from "../../scheme/problem.ts";
import type { Chunk } from "../tables/chunk-index.ts";
import type { RecordBatch, RecordSpan } from "../tables/chunk-plan.ts";
import { storeRecord, wholeBlocks } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";
import type { SharedRecords } from "./shared-records.ts";

/** Staging memory is freed only as submissions end, and waiting for one stops the fits. */
const MAX_STAGED_BYTES = 2 ** 25;

function writeClasses(
  { layout }: Chunk,
  { table, classSlots }: Chunk["records"][number],
  shared: SharedRecords,
): void {
  const words = new Uint32Array(4 * layout.texels * wholeBlocks(classSlots.size));
  for (const [index, slot] of classSlots) storeRecord(words, slot, shared.records[index], BAND);
  table.write(0, words);
}

function operatorBatch(
  { domain, shared }: Workspace,
  { layout }: Chunk,
  { classSlots }: RecordSpan,
  batch: RecordBatch,
): OperatorBatch {
  const cells = domain.cells.slice(batch.start, batch.start + batch.count);
  const slots = new Int32Array(cells.length);
  for (let i = 0, next = batch.firstSlot; i < cells.length; i++)
    slots[i] = classSlots.get(shared ? shared.classOf[cells[i]] : -1) ?? next++;
  return { plan: layout.plan, layout, cells, slots, fitCount: batch.fitCount };
}

/** Row 0 stays zero, for the blocks whose links have no high halves. */
function writeHighLinks({ context }: Workspace, chunk: Chunk, highs: Map<number, Uint32Array>): void {
  const blockTexels = BLOCK * chunk.layout.linkTexels;
  const words = new Uint32Array(4 * blockTexels * (highs.size + 1));
  [...highs].forEach(([block, high], index) => {
    words.set(high, (index + 1) * high.length);
    chunk.entries[4 * block + 3] = index + 1;
  });
  chunk.highLinks = context.resources.table(words.length / 4);
  chunk.highLinks.write(0, words);
}

/** Streams the operators to the device, so the host never holds them all. Returns the count of reduced cells. */
export async function uploadOperators(workspace: Workspace, source: OperatorSource): Promise<number> {
  const { problem, domain, context, shared } = workspace;
  const { chunks } = workspace.chunks;
  const highs = chunks.map(() => new Map<number, Uint32Array>());
  const parts = chunks.flatMap((chunk, i) =>
    chunk.records.flatMap((records) =>
      records.batches.map((batch) => ({ chunk, records, batch, highs: highs[i] })),
    ),
  );
  for (const chunk of chunks)
    for (const records of chunk.records) if (shared) writeClasses(chunk, records, shared);
  const wallGhost = wallGhostMaker(problem, domain);
  let reducedCells = 0;
  let stagedBytes = 0;
  await source(
    {
      ...operatorContext(problem, domain),
      openSides: openSides(problem),
      classes: shared && { classOf: shared.classOf, classes: shared.classes },
    },
    parts.map(({ chunk, records, batch }) => operatorBatch(workspace, chunk, records, batch)),
    async ({ words, links, reducedCells: reduced, extrapolations }, index) => {
      const { chunk, records, batch, highs } = parts[index];
      const firstBlock = (batch.start - chunk.start) / BLOCK;
      if (!links) throw new Error("A batch of records came without its links.");
      records.table.write(batch.firstSlot * chunk.layout.texels, words);
      chunk.links.write(firstBlock * BLOCK * chunk.layout.linkTexels, links.low);
      for (const [block, pages] of links.pages.entries()) chunk.pages[firstBlock + block] = pages;
      for (const [block, high] of links.high) highs.set(firstBlock + block, high);
      chunk.layout.isWide ||= highs.size > 0;
      reducedCells += reduced;
      for (const extrapolation of extrapolations) workspace.wallGhosts.push(wallGhost(extrapolation));
      stagedBytes += words.byteLength + links.low.byteLength;
      if (stagedBytes < MAX_STAGED_BYTES) return;
      stagedBytes = 0;
      context.submit(() => {});
      await context.finish();
    },
  );
  for (const [i, chunk] of chunks.entries()) {
    if (chunk.layout.isWide) writeHighLinks(workspace, chunk, highs[i]);
    chunk.links.write(chunk.entriesStart, chunk.entries);
  }
  return reducedCells;
}
