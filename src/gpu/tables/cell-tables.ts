import { diffusiveTexel, metricsTexels } from "../../../shaders/update/update.wgsl.ts";
import type { Domain } from "../../engine/domain.ts";
import { localCount } from "../../engine/ghosts/wall.ts";
import { BLOCK, stateTexels } from "../../engine/layout/record-layout.ts";
import { KIND_COUNT } from "../../mesh/curves/curves.ts";
import type { Problem } from "../../scheme/problem.ts";
import { cellVolume, stepBounds } from "../../scheme/time/step-bounds.ts";
import type { Resources, Table } from "../device/resources.ts";
import { TEXEL_BYTES } from "./interleave.ts";

/** What the device holds by local index, in one piece each, since stencils reach across chunks. */
export interface CellTables {
  current: Table;
  /** The result of the latest stage. */
  staged: Table;
  /** The running sum of a step's rates. The last stage of a steady run leaves its change here. */
  rateSums: GPUBuffer;
  metrics: Table;
  /** Then a mark for each block. */
  flags: GPUBuffer;
}

/** A row for each of these cells. */
export function metricsRows(problem: Problem, owned: Int32Array): Uint32Array {
  const { cflLengths, flowWeights, diffusiveRates } = stepBounds(problem, owned);
  const stride = 4 * metricsTexels(problem);
  const words = new Uint32Array(stride * owned.length);
  const floats = new Float32Array(words.buffer);
  owned.forEach((cell, localIndex) => {
    floats[stride * localIndex] = 1 / cellVolume(problem, cell);
    floats[stride * localIndex + 1] = cflLengths[localIndex];
    words[stride * localIndex + 2] = cell;
    floats[stride * localIndex + 3] = flowWeights[localIndex];
    if (diffusiveRates)
      floats[stride * localIndex + 4 * diffusiveTexel(problem)] = diffusiveRates[localIndex];
  });
  return words;
}

export function createCellTables(problem: Problem, domain: Domain, resources: Resources): CellTables {
  const metrics = metricsRows(problem, domain.cells.subarray(0, domain.ownedCount));
  return cellTablesWith(problem, metrics, localCount(problem, domain), resources);
}

export function cellTablesWith(
  problem: Problem,
  metrics: Uint32Array,
  stateCount: number,
  resources: Resources,
  staged?: Table,
): CellTables {
  const states = (): Table => resources.table(stateCount * stateTexels(problem));
  const ownedCount = metrics.length / 4 / metricsTexels(problem);
  return {
    current: states(),
    staged: staged ?? states(),
    rateSums: resources.buffer(ownedCount * stateTexels(problem) * TEXEL_BYTES),
    metrics: resources.filledTable(metrics),
    flags: resources.buffer(4 * (ownedCount + Math.ceil(ownedCount / BLOCK) + KIND_COUNT)),
  };
}

/** The states that a stage reads. */
export const stageInput = (tables: CellTables, stage: number): Table =>
  stage === 0 ? tables.current : tables.staged;

/** States in f32, each padded to whole texels. */
export function packStates(problem: Problem, states: Float64Array): Uint32Array {
  const variableCount = problem.equations.variableCount;
  const stride = 4 * stateTexels(problem);
  const floats = new Float32Array((states.length / variableCount) * stride);
  for (let from = 0, to = 0; from < states.length; from += variableCount, to += stride) {
    for (let i = 0; i < variableCount; i++) floats[to + i] = states[from + i];
  }
  return new Uint32Array(floats.buffer);
}

export function unpackStates(problem: Problem, bytes: ArrayBuffer, count: number): Float64Array {
  const variableCount = problem.equations.variableCount;
  const stride = 4 * stateTexels(problem);
  const floats = new Float32Array(bytes);
  const states = new Float64Array(count * variableCount);
  for (let from = 0, to = 0; to < states.length; from += stride, to += variableCount) {
    for (let i = 0; i < variableCount; i++) states[to + i] = floats[from + i];
  }
  return states;
}
