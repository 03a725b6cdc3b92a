import { type Domain, shapeRuns, splitRun } from "../../engine/domain.ts";
import { BLOCK, type RecordLayout, stateTexels } from "../../engine/layout/record-layout.ts";
import { FrameWriter, frameLayout } from "../../engine/layout/side-frames.ts";
import type { CellPlan } from "../../reconstruction/plan.ts";
import type { Classes } from "../../reconstruction/sharing/classes.ts";
import type { Problem } from "../../scheme/problem.ts";
import type { Resources } from "../device/resources.ts";
import type { Tuning } from "../tuning.ts";
import { blockFaces } from "./block-faces.ts";
import type { SideTables } from "./chunk-index.ts";
import { ChunkIndex, sideTablesFor } from "./chunk-index.ts";
import { planRecords } from "./chunk-plan.ts";
import { itemsFitting, MAX_ITEMS, storeRecord, wholeBlocks } from "./interleave.ts";

/** A domain's cells in chunks. */
export class Chunks extends ChunkIndex {
  constructor(
    problem: Problem,
    domain: Domain,
    layouts: Record<number, RecordLayout>,
    classes: Classes | undefined,
    resources: Resources,
    { maxChunkBytes: maxBytes, sparesRegisters, sleep }: Tuning,
  ) {
    const [anyLayout] = Object.values(layouts);
    const texelsPerSide = anyLayout.pointsPerSide * stateTexels(problem);
    const sideTables = (pointRows: number, sides: number): SideTables =>
      sideTablesFor(problem, anyLayout, pointRows, sides, resources);
    const chunks = shapeRuns(domain).flatMap((run) => {
      const layout = {
        ...layouts[run.kind],
        isWide: false,
        sparesRegisters,
        isSorted: sleep === "lists",
      };
      const { faceCount } = layout.plan;
      const frameTexels = frameLayout(layout.plan).texels;
      const cellTexels = Math.max(layout.linkTexels + frameTexels + faceCount, faceCount * texelsPerSide);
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
    super(problem, domain, chunks, sideTables(domain.ghostSides.length, domain.ghostSides.length));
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
