import { type FaceLayout, faceLayout } from "../../../shaders/flux/face-layout.ts";
import { overlap, type Span, splitRun } from "../../engine/domain.ts";
import { type FaceSet, listFaces } from "../../engine/faces.ts";
import { BLOCK } from "../../engine/layout/record-layout.ts";
import type { Chunk, SideTables } from "../tables/chunk-index.ts";
import { sliceCells } from "../tables/chunk-plan.ts";
import { itemsFitting, MAX_ITEMS, wholeBlocks } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";

/** The tasks of one dispatch, by their numbers among all. A task is a block of cells or of faces. */
export interface TaskList extends Span {
  index: number;
}

export interface CellTasks extends TaskList {
  chunk: Chunk;
  records: Chunk["records"][number];
  firstBlock: number;
  zone: number;
}

/** Faces whose two sides lie in the same two chunks, so that a dispatch binds only those. */
export interface FaceTasks extends TaskList {
  layout: FaceLayout;
  left: SideTables;
  right: SideTables;
  sides: Int32Array;
}

/** The work of a stage. */
export interface Tasks {
  count: number;
  lists: TaskList[];
  reconstructions: CellTasks[];
  fluxes: FaceTasks[];
  /** By chunk. */
  updates: TaskList[];
}

/**
 * Zones share their chunks, so that the other kernels need no more dispatches than on one device. A block with
 * cells of two zones goes with the lower, unless that is zone 0, which may run before the ghosts have arrived.
 */
function zoneSpans({ domain }: Workspace, chunk: Chunk): (Span & { zone: number })[] {
  const spans: (Span & { zone: number })[] = [];
  for (let block = 0; block < chunk.blockCount; block++) {
    const first = chunk.start + block * BLOCK;
    const end = Math.min(first + BLOCK, chunk.start + chunk.count);
    const zone =
      domain.runs.find((run) => run.zone > 0 && run.start < end && run.start + run.count > first)?.zone ?? 0;
    const last = spans.at(-1);
    if (last?.zone === zone) last.count++;
    else spans.push({ zone, start: block, count: 1 });
  }
  return spans;
}

/** The blocks of a chunk, cut wherever the zone or the table of records changes, and into equal slices. */
function slices(workspace: Workspace, chunk: Chunk): Omit<CellTasks, "index" | "start">[] {
  const most = sliceCells(chunk.layout, workspace.maxBytes) / BLOCK;
  return zoneSpans(workspace, chunk).flatMap((zoneSpan) =>
    chunk.records.flatMap((records) => {
      const blocks = {
        start: (records.start - chunk.start) / BLOCK,
        count: wholeBlocks(records.count) / BLOCK,
      };
      const both = overlap(zoneSpan, blocks);
      if (both.count === 0) return [];
      const size = Math.ceil(both.count / Math.ceil(both.count / most));
      return splitRun(both, size).map(({ start, count }) => ({
        chunk,
        records,
        zone: zoneSpan.zone,
        firstBlock: start,
        count,
      }));
    }),
  );
}

function faceBatches(workspace: Workspace, set: FaceSet): Omit<FaceTasks, keyof TaskList>[] {
  const { problem, chunks, maxBytes, pointsPerSide } = workspace;
  const hasPointRows = chunks.chunks.some(({ pointRows }) => pointRows);
  const layout = faceLayout(set, problem.mesh.dimension, pointsPerSide, hasPointRows);
  const most = Math.min(MAX_ITEMS, itemsFitting(maxBytes, layout.texels));
  const count = chunks.sideTables.length;
  const byPair = new Map<number, number[]>();
  for (const side of set.sides) {
    const pair =
      chunks.tablesOf(side) * count + chunks.tablesOf(set.patch ? side : problem.mesh.sideTwins[side]);
    if (!byPair.get(pair)?.push(side)) byPair.set(pair, [side]);
  }
  return [...byPair].flatMap(([pair, paired]) =>
    splitRun({ start: 0, count: paired.length }, most).map((part) => ({
      layout,
      left: chunks.sideTables[Math.floor(pair / count)],
      right: chunks.sideTables[pair % count],
      sides: Int32Array.from(paired.slice(part.start, part.start + part.count)),
    })),
  );
}

export function planTasks(workspace: Workspace): Tasks {
  const { chunks } = workspace.chunks;
  const lists: TaskList[] = [];
  let total = 0;
  const list = (count: number): TaskList => {
    lists.push({ index: lists.length, start: total, count });
    total += count;
    return lists[lists.length - 1];
  };
  const reconstructions = chunks.flatMap((chunk) =>
    slices(workspace, chunk).map((slice) => ({ ...slice, ...list(slice.count) })),
  );
  const fluxes = (
    workspace.chunks.faceBatches ??
    listFaces(workspace.problem, workspace.domain, workspace.chunks.passedSides()).flatMap((set) =>
      faceBatches(workspace, set),
    )
  ).map((batch) => ({ ...batch, ...list(wholeBlocks(batch.sides.length) / BLOCK) }));
  const updates = chunks.map(({ blockCount }) => list(blockCount));
  return { count: total, lists, reconstructions, fluxes, updates };
}
