import { diffusiveTexel, metricsTexels } from "../../../shaders/update/update.wgsl.ts";
import type { Domain } from "../../engine/domain.ts";
import { placeCount } from "../../engine/ghosts/wall.ts";
import { stateTexels } from "../../engine/layout/record-layout.ts";
import type { Problem } from "../../scheme/problem.ts";
import { cellVolume, stepBounds } from "../../scheme/time/step-bounds.ts";
import type { Resources, Table } from "../device/resources.ts";
import { TEXEL_BYTES } from "./interleave.ts";

/** What the device holds by place, in one piece each, since stencils reach across chunks. */
export interface CellTables {
  current: Table;
  /** The result of the latest stage. */
  staged: Table;
  /** The running sum of a step's rates. The last stage of a steady run leaves its change here. */
  rateSums: GPUBuffer;
  metrics: Table;
  marks: GPUBuffer;
}

export function createCellTables(problem: Problem, domain: Domain, resources: Resources): CellTables {
  const states = (count: number): Table => resources.table(count * stateTexels(problem));
  const owned = domain.cells.subarray(0, domain.ownedCount);
  const { reaches, flowWeights, diffusiveRates } = stepBounds(problem, owned);
  const stride = 4 * metricsTexels(problem);
  const words = new Uint32Array(stride * owned.length);
  const floats = new Float32Array(words.buffer);
  owned.forEach((cell, place) => {
    floats[stride * place] = 1 / cellVolume(problem, cell);
    floats[stride * place + 1] = reaches[place];
    words[stride * place + 2] = cell;
    floats[stride * place + 3] = flowWeights[place];
    if (diffusiveRates) floats[stride * place + 4 * diffusiveTexel(problem)] = diffusiveRates[place];
  });
  const metrics = resources.table(words.length / 4);
  metrics.write(0, words);
  return {
    current: states(placeCount(problem, domain)),
    staged: states(placeCount(problem, domain)),
    rateSums: resources.buffer(owned.length * stateTexels(problem) * TEXEL_BYTES),
    metrics,
    marks: resources.buffer(4 * owned.length),
  };
}

/** The states that a stage reads. */
export const stageInput = (tables: CellTables, stage: number): Table =>
  stage === 0 ? tables.current : tables.staged;

/** States in f32, each padded to whole texels. */
export function packStates(problem: Problem, states: Float64Array): Uint32Array {
  const width = problem.equations.width;
  const stride = 4 * stateTexels(problem);
  const floats = new Float32Array((states.length / width) * stride);
  for (let from = 0, to = 0; from < states.length; from += width, to += stride) {
    for (let i = 0; i < width; i++) floats[to + i] = states[from + i];
  }
  return new Uint32Array(floats.buffer);
}

export function unpackStates(problem: Problem, bytes: ArrayBuffer, count: number): Float64Array {
  const width = problem.equations.width;
  const stride = 4 * stateTexels(problem);
  const floats = new Float32Array(bytes);
  const states = new Float64Array(count * width);
  for (let from = 0, to = 0; to < states.length; from += stride, to += width) {
    for (let i = 0; i < width; i++) states[to + i] = floats[from + i];
  }
  return states;
}
