import { BLOCK } from "../../../shaders/lib/bindings.wgsl.ts";
import { axisymmetricTexels, type SourceLayout } from "../../../shaders/update/source-layout.ts";
import { sourcesKernel } from "../../../shaders/update/sources.wgsl.ts";
import { splitRun } from "../../engine/domain.ts";
import { stateTexels } from "../../engine/layout/record-layout.ts";
import type { Problem } from "../../scheme/problem.ts";
import { AxisymmetricWeights } from "../../scheme/sources/axisymmetric-weights.ts";
import { CellSampler, hasSources } from "../../scheme/sources/inputs.ts";
import { INTEGRATORS } from "../../scheme/time/integrators.ts";
import type { Dispatch } from "../device/context.ts";
import type { Table } from "../device/resources.ts";
import { stageInput } from "../tables/cell-tables.ts";
import type { CellRows, Chunk } from "../tables/chunk-index.ts";
import { itemsFitting, storeRecord, TEXEL_BYTES, wholeBlocks } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";

function sourceRecords(problem: Problem, layout: SourceLayout, cells: Int32Array): Uint32Array {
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

function axisymmetricRecords(problem: Problem, texels: number, cells: Int32Array): Uint32Array {
  const table = new Uint32Array(4 * texels * wholeBlocks(cells.length));
  if (texels === 0) return table;
  const weights = new AxisymmetricWeights(problem);
  const record = new Uint32Array(4 * texels);
  const floats = new Float32Array(record.buffer);
  cells.forEach((cell, item) => {
    floats.set(weights.of(cell));
    storeRecord(table, item, record);
  });
  return table;
}

/** By slice of the chunk, then by stage. */
function chunkDispatches(workspace: Workspace, layout: SourceLayout, chunk: Chunk): Dispatch[][] {
  const { problem, chunks, context, cells, clock, maxBytes } = workspace;
  const { faceCount, pointsPerFace } = chunk.layout.plan;
  const [texels, rings] = [layout.rows * layout.rowTexels, axisymmetricTexels(problem, faceCount)];
  const states = 3 + (rings > 0 ? faceCount * pointsPerFace : 0);
  const kernels = INTEGRATORS[problem.integrator].map(({ time }) =>
    sourcesKernel(problem, layout, chunk.layout, layout.isTimeDependent && !problem.isSteady ? time : 0),
  );

  const most = itemsFitting(maxBytes, Math.max(texels, rings, 1));
  return splitRun({ start: 0, count: chunk.count }, most).map(({ start, count }) => {
    const filled = (name: string, width: number, write: CellRows["write"]): Table =>
      context.resources.filledTable(
        chunks.rowsOf(
          { name, words: 4 * width, isInterleaved: true, write },
          { start: chunk.start + start, count },
        ),
      );
    const tables = {
      range: context.range(chunk.start, chunk.count, { firstBlock: start / BLOCK }),
      clock: clock.buffer,
      records: filled("sources", texels, (on, slice) => sourceRecords(on, layout, slice)),
      rings: filled("rings", rings, (on, slice) => axisymmetricRecords(on, rings, slice)),
      points: chunk.points,
      metrics: cells.metrics,
    };
    const bytes = count * (texels + rings + states * stateTexels(problem)) * TEXEL_BYTES;
    return kernels.map((kernel, stage) =>
      context.bind(
        kernel,
        { ...tables, input: stageInput(cells, stage) },
        [wholeBlocks(count) / BLOCK, 1],
        bytes,
      ),
    );
  });
}

/** By stage, the dispatches that find the sources. They pass by the list of active blocks, and take every cell. */
export function sourceDispatches(workspace: Workspace): Dispatch[][] {
  const { problem, chunks } = workspace;
  const slices = hasSources(problem)
    ? chunks.chunks.flatMap((chunk) => chunkDispatches(workspace, chunks.sourceLayout(), chunk))
    : [];
  return INTEGRATORS[problem.integrator].map((_, stage) => slices.map((byStage) => byStage[stage]));
}
