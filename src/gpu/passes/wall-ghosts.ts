import { IMAGE_HEAD_TEXELS, imageKernels } from "../../../shaders/ghosts/wall.wgsl.ts";
import { type Image, imagesByZone } from "../../engine/ghosts/wall.ts";
import { BLOCK, stateTexels } from "../../engine/layout/record-layout.ts";
import type { Dispatch } from "../device/context.ts";
import { stageInput } from "../tables/cell-tables.ts";
import { storeRecord, TEXEL_BYTES, wholeBlocks } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";

/** Spare sources name the base and weigh nothing. */
function packImages(images: Image[], mostSources: number): Uint32Array {
  const record = new Uint32Array(4 * (IMAGE_HEAD_TEXELS + mostSources));
  const floats = new Float32Array(record.buffer);
  const words = new Uint32Array(record.length * wholeBlocks(images.length));
  images.forEach(({ place, base, matrix, direction, sources, gains }, index) => {
    record.set([place, base]);
    for (let row = 0; row < 3; row++) {
      floats.set(matrix.subarray(3 * row, 3 * row + 3), 4 * (row + 1));
      floats[4 * row + 7] = direction[row];
    }
    for (let j = 0, at = 4 * IMAGE_HEAD_TEXELS; j < mostSources; j++, at += 4) {
      for (let axis = 0; axis < 3; axis++) floats[at + axis] = j < sources.length ? gains[3 * j + axis] : 0;
      record[at + 3] = j < sources.length ? sources[j] : base;
    }
    storeRecord(words, index, record);
  });
  return words;
}

/** The dispatches that fill each zone's images, for the first stage and then for the later ones. */
export function imageDispatches({ problem, domain, context, cells, images }: Workspace): Dispatch[][][] {
  const mostSources = images.reduce((most, { sources }) => Math.max(most, sources.length), 0);
  const kernels = images.length > 0 ? imageKernels(problem, mostSources) : [];
  const zones = imagesByZone(domain, images).map((own) => {
    if (own.length === 0) return [[], []];
    const words = packImages(own, mostSources);
    const records = context.resources.table(words.length / 4);
    records.write(0, words);
    const tables = {
      range: context.range(0, own.length),
      records,
      images: context.resources.table(own.length * stateTexels(problem)),
    };
    const workgroups: [number, number] = [wholeBlocks(own.length) / BLOCK, 1];
    const bytes = (records.texels * TEXEL_BYTES) / kernels.length;
    return [0, 1].map((stage) =>
      kernels.map((kernel) =>
        context.bind(kernel, { ...tables, input: stageInput(cells, stage) }, workgroups, bytes),
      ),
    );
  });
  return [0, 1].map((stage) => zones.map((stages) => stages[stage]));
}
