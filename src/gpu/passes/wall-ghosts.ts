import { WALL_GHOST_HEAD_TEXELS, wallGhostKernels } from "../../../shaders/ghosts/wall.wgsl.ts";
import { type WallGhost, wallGhostsByZone } from "../../engine/ghosts/wall.ts";
import { BLOCK, stateTexels } from "../../engine/layout/record-layout.ts";
import type { Dispatch } from "../device/context.ts";
import { stageInput } from "../tables/cell-tables.ts";
import { storeRecord, TEXEL_BYTES, wholeBlocks } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";

/** Spare sources name the base and weigh nothing. */
function packWallGhosts(wallGhosts: WallGhost[], maxSources: number): Uint32Array {
  const record = new Uint32Array(4 * (WALL_GHOST_HEAD_TEXELS + maxSources));
  const floats = new Float32Array(record.buffer);
  const words = new Uint32Array(record.length * wholeBlocks(wallGhosts.length));
  wallGhosts.forEach(({ localIndex, base, matrix, direction, sources, gains }, index) => {
    record.set([localIndex, base]);
    for (let row = 0; row < 3; row++) {
      floats.set(matrix.subarray(3 * row, 3 * row + 3), 4 * (row + 1));
      floats[4 * row + 7] = direction[row];
    }
    for (let j = 0, at = 4 * WALL_GHOST_HEAD_TEXELS; j < maxSources; j++, at += 4) {
      for (let axis = 0; axis < 3; axis++) floats[at + axis] = j < sources.length ? gains[3 * j + axis] : 0;
      record[at + 3] = j < sources.length ? sources[j] : base;
    }
    storeRecord(words, index, record);
  });
  return words;
}

/** The dispatches that fill each zone's wall ghosts, for the first stage and then for the later ones. */
export function wallGhostDispatches({
  problem,
  domain,
  context,
  cells,
  wallGhosts,
}: Workspace): Dispatch[][][] {
  const maxSources = Math.max(...Object.values(problem.plans).map(({ stencils }) => stencils[0].members));
  const kernels = wallGhosts.length > 0 ? wallGhostKernels(problem, maxSources) : [];
  const zones = wallGhostsByZone(domain, wallGhosts).map((own) => {
    if (own.length === 0) return [[], []];
    const records = context.resources.filledTable(packWallGhosts(own, maxSources));
    const tables = {
      range: context.range(0, own.length),
      records,
      ghosts: context.resources.table(own.length * stateTexels(problem)),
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
