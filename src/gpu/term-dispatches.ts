import { BLOCK, type Kernel } from "../../shaders/bindings.wgsl.ts";
import { cellTermsKernel } from "../../shaders/cell-terms.wgsl.ts";
import { type TermLayout, termLayout } from "../../shaders/term-layout.ts";
import { CellSampler } from "../discretisation/cell-sampler.ts";
import { cellInputs, hasCellTerms } from "../discretisation/cell-terms.ts";
import { splitRun } from "../discretisation/domain.ts";
import { INTEGRATORS } from "../discretisation/integrators.ts";
import type { Problem } from "../discretisation/problem.ts";
import { stateTexels } from "../discretisation/record-layout.ts";
import { stageInput } from "./cell-tables.ts";
import type { Dispatch } from "./context.ts";
import { itemsFitting, storeRecord, TEXEL_BYTES, wholeBlocks } from "./interleave.ts";
import type { Workspace } from "./workspace.ts";

export function termLayoutOf(problem: Problem): TermLayout {
  return termLayout(cellInputs(problem), new CellSampler(problem, []).quadrature.weights.length);
}

function termRecords(problem: Problem, layout: TermLayout, cells: Int32Array): Uint32Array {
  const { parameters } = layout.inputs;
  const record = new Uint32Array(4 * layout.rows * layout.rowTexels);
  const floats = new Float32Array(record.buffer);
  const table = new Uint32Array(record.length * wholeBlocks(cells.length));
  if (record.length === 0) return table;
  const sampler = new CellSampler(problem, parameters);
  const { quadrature, values } = sampler;
  cells.forEach((cell, item) => {
    sampler.sample(cell, 0);
    for (let q = 0, at = 0; q < layout.rows; q++, at += 4 * layout.rowTexels) {
      const isSpare = q >= quadrature.count;
      for (let i = 0; i < parameters.length; i++)
        floats[at + i] = layout.isAveraged ? sampler.average(i) : values[i][isSpare ? 0 : q];
      if (!layout.isAveraged) floats[at + parameters.length] = isSpare ? 0 : quadrature.weights[q];
    }
    storeRecord(table, item, record);
  });
  return table;
}

/** By stage, the dispatches that find the cell terms. They pass by the gate, and take every cell. */
export function termDispatches(workspace: Workspace): Dispatch[][] {
  const { problem, domain, context, chunks, cells, clock, mostBytes } = workspace;
  const stages = INTEGRATORS[problem.integrator];
  if (!hasCellTerms(problem)) return stages.map(() => []);
  const layout = termLayoutOf(problem);
  const texels = layout.rows * layout.rowTexels;
  const slices = chunks.chunks.flatMap((chunk) =>
    splitRun({ start: 0, count: chunk.count }, itemsFitting(mostBytes, texels + 1)).map(
      ({ start, count }) => {
        const first = chunk.start + start;
        const records = context.resources.table(wholeBlocks(count) * texels);
        records.write(0, termRecords(problem, layout, domain.cells.subarray(first, first + count)));
        const range = context.range(chunk.start, chunk.count, { firstBlock: start / BLOCK });
        return { count, tables: { range, records, clock: clock.buffer, metrics: cells.metrics } };
      },
    ),
  );
  return stages.map((stage, index) => {
    const time = layout.isTimeDependent && !problem.steady ? stage.time : 0;
    const kernel: Kernel = cellTermsKernel(problem, layout, time);
    return slices.map(({ count, tables }) =>
      context.bind(
        kernel,
        { ...tables, input: stageInput(cells, index) },
        [wholeBlocks(count) / BLOCK, 1],
        count * (texels + 3 * stateTexels(problem)) * TEXEL_BYTES,
      ),
    );
  });
}
