import { timeSumsKernel } from "../../../shaders/reduce/time-sums.wgsl.ts";
import { BLOCK, stateTexels } from "../../engine/layout/record-layout.ts";
import { sumsPerCell } from "../../engine/measure/time-sums.ts";
import type { Dispatch } from "../device/context.ts";
import type { PiecewiseReader } from "../device/piecewise-reader.ts";
import { ownedSpans } from "../passes/update.ts";
import { packStates, unpackStates } from "../tables/cell-tables.ts";
import { TEXEL_BYTES, wholeBlocks } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";

/** The time sums on the device. */
export class TimeSums {
  /** These go before the commit, while the step's two ends are both there. */
  readonly dispatches: Dispatch[];
  private readonly workspace: Workspace;
  private readonly reader: PiecewiseReader;
  private readonly sums: GPUBuffer;

  constructor(workspace: Workspace, reader: PiecewiseReader) {
    this.reader = reader;
    const { problem, domain, context, cells, clock } = workspace;
    const stateBytes = stateTexels(problem) * TEXEL_BYTES;
    const kernel = timeSumsKernel(problem);
    this.workspace = workspace;
    this.sums = context.resources.buffer(2 * domain.ownedCount * stateBytes);
    const tables = { current: cells.current, result: cells.staged, sums: this.sums };
    this.dispatches = ownedSpans(domain).map(({ start, count }) =>
      context.bind(
        kernel,
        { range: context.range(start, count), clock: clock.buffer, failed_cell: clock.report, ...tables },
        [wholeBlocks(count) / BLOCK, 1],
        6 * count * stateBytes,
      ),
    );
  }

  load(sums: Float64Array | undefined): void {
    const { context, problem } = this.workspace;
    context.submit((encoder) => encoder.clearBuffer(this.sums));
    if (sums) context.resources.write(this.sums, 0, packStates(problem, sums));
  }

  async read(): Promise<Float64Array> {
    const { problem, domain } = this.workspace;
    const variableCount = sumsPerCell(problem);
    const sums = new Float64Array(domain.ownedCount * variableCount);
    await this.reader.read(this.sums, domain.ownedCount, 2 * stateTexels(problem), (bytes, first, count) =>
      sums.set(unpackStates(problem, bytes, 2 * count), first * variableCount),
    );
    return sums;
  }
}
