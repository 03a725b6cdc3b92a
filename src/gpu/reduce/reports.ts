import type { Kernel } from "../../../shaders/lib/bindings.wgsl.ts";
import type { CellFormat } from "../../../shaders/reconstruct/links.wgsl.ts";
import { reportsKernel } from "../../../shaders/reduce/reports.wgsl.ts";
import { integralOf } from "../../../shaders/reduce/totals.wgsl.ts";
import { splitRun } from "../../engine/domain.ts";
import { BLOCK } from "../../engine/layout/record-layout.ts";
import { cellShapeWriter, shapeLayout, sharedShape } from "../../scheme/reports/cell-shapes.ts";
import { integralCount, type Reports, reportedExpressions } from "../../scheme/reports/reports.ts";
import { texelsFor } from "../../wgsl/template.ts";
import type { Dispatch } from "../device/context.ts";
import type { PiecewiseReader } from "../device/piecewise-reader.ts";
import type { CellRows, Chunk } from "../tables/chunk-index.ts";
import { itemsFitting, wholeBlocks } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";
import type { ReproducibleSums } from "./totals.ts";

/** A kernel and any shared shape, by layout. They outlast the grid of a mesh that adapts. */
const known = new WeakMap<CellFormat, { kernel: Kernel; shared: Uint32Array }>();

/** A shared shape, for coefficients that are rotated as the records' are. */
function sharedWords({ plan, faceBasis: { rotation } }: CellFormat): Uint32Array {
  if (!plan.sharedBasis) return new Uint32Array();
  const [shape, width] = [sharedShape(plan), 4 * shapeLayout(plan).rowTexels];
  const floats = Float32Array.from(shape);
  for (let start = 0; rotation && start <= rotation.length * width; start += width)
    floats.set(
      rotation.map((row) => row.reduce((sum, x, l) => sum + x * shape[start + l], 0)),
      start,
    );
  return new Uint32Array(floats.buffer);
}

const shapeRows = ({ plan }: CellFormat): CellRows => ({
  name: "shapes",
  words: 4 * shapeLayout(plan).texels,
  write(problem, cells) {
    const rowOf = cellShapeWriter(problem, plan);
    const words = 4 * shapeLayout(plan).texels;
    const floats = new Float32Array(words * cells.length);
    for (let item = 0; item < cells.length; item++) floats.set(rowOf(cells[item]), words * item);
    return new Uint32Array(floats.buffer);
  },
});

function chunkDispatches(workspace: Workspace, reports: Reports, chunk: Chunk, means: GPUBuffer): Dispatch[] {
  const { problem, context, clock, cells, chunks, maxBytes } = workspace;
  const { layout, links, highLinks = links, entriesStart: entries } = chunk;
  const { kernel, shared } = known.get(layout) ?? {
    kernel: reportsKernel(problem, reports, layout, problem.mesh.radii !== undefined),
    shared: sharedWords(layout),
  };
  known.set(layout, { kernel, shared });
  const rows = shapeRows(layout);
  const most = itemsFitting(maxBytes - shared.byteLength, rows.words / 4);
  return chunk.records.flatMap((records) =>
    splitRun(records, most).map((span) => {
      const shapes = context.resources.table((shared.length + rows.words * span.count) / 4);
      shapes.write(0, shared);
      shapes.write(shared.length / 4, chunks.rowsOf(rows, span));
      const range = context.range(chunk.start, chunk.count, {
        entries,
        firstBlock: (span.start - chunk.start) / BLOCK,
        firstRecord: records.start - chunk.start,
        passed: shared.length / 4,
      });
      const tables = {
        range,
        clock: clock.buffer,
        input: cells.current,
        links,
        high_links: highLinks,
        records: records.table,
        shapes,
        means,
      };
      return context.bind(kernel, tables, [wholeBlocks(span.count) / BLOCK, 1], 4 * rows.words * span.count);
    }),
  );
}

/** A problem's reports on the device. The ghosts of the current state must be filled before either is read. */
export class DeviceReports {
  private readonly workspace: Workspace;
  private readonly reader: PiecewiseReader;
  private readonly count: number;
  private readonly means: GPUBuffer;
  private readonly dispatches: Dispatch[];
  private readonly integrals: (() => Promise<number[][]>)[];

  constructor(workspace: Workspace, reports: Reports, sums: ReproducibleSums, reader: PiecewiseReader) {
    const { length: count } = reportedExpressions(reports);
    const means = workspace.context.resources.buffer(4 * count * workspace.domain.ownedCount);
    this.workspace = workspace;
    this.reader = reader;
    this.count = count;
    this.means = means;
    this.dispatches = workspace.chunks.chunks.flatMap((chunk) =>
      chunkDispatches(workspace, reports, chunk, means),
    );
    // One at a time, so that one which is not a number spoils no other.
    this.integrals = Array.from({ length: integralCount(reports) }, (_, index) =>
      sums.bind(integralOf(count), { means }, index),
    );
  }

  async readIntegrals(): Promise<number[][]> {
    this.workspace.context.enqueue(this.dispatches);
    return (await Promise.all(this.integrals.map((read) => read()))).flat();
  }

  async readMeans(): Promise<Float64Array> {
    const { context, domain } = this.workspace;
    const means = new Float64Array(this.count * domain.ownedCount);
    context.enqueue(this.dispatches);
    await this.reader.read(this.means, texelsFor(means.length), 1, (bytes, first, count) =>
      means.set(new Float32Array(bytes, 0, Math.min(4 * count, means.length - 4 * first)), 4 * first),
    );
    return means;
  }
}
