import type { Kernel } from "../../../shaders/lib/bindings.wgsl.ts";
import type { Filling } from "../../adapt/filling.ts";
import type { Halo } from "../../adapt/halo.ts";
import { BLOCK, stateTexels } from "../../engine/layout/record-layout.ts";
import type { Dispatch } from "../device/context.ts";
import type { Resource, Table } from "../device/resources.ts";
import { wallGhostDispatches } from "../passes/wall-ghosts.ts";
import { stageInput } from "../tables/cell-tables.ts";
import type { Chunk } from "../tables/chunk-index.ts";
import { TEXEL_BYTES, wholeBlocks } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";
import type { LeafChunks } from "./leaf-chunks.ts";
import type { Toolkit } from "./toolkit.ts";

const groupsFor = (items: number): [number, number] => [wholeBlocks(items) / BLOCK, 1];

/** What a kernel binds to read a chunk's stencils. */
export function stencilTables({ context }: Workspace, chunk: Chunk, marks = 0): Record<string, Resource> {
  const { start, count, entriesStart, links, highLinks = links, records } = chunk;
  const range = context.range(start, count, { entries: entriesStart, marks });
  return { range, links, high_links: highLinks, records: records[0].table };
}

/** For each of `inputs`, the dispatches that carry out a filling from it. */
export function fillDispatches(
  toolkit: Toolkit,
  workspace: Workspace,
  { means, splits }: Filling,
  inputs: Table[],
  output: Table,
): Dispatch[][] {
  const { context, cells, problem, chunks } = workspace;
  const bind = (
    kernel: Kernel,
    entries: number[],
    tables: Record<string, Resource>,
    texels: number,
  ): Dispatch[] => {
    const count = entries.length / 4;
    const bound = {
      ...tables,
      entry_count: context.resources.filledBuffer(Uint32Array.of(count)),
      entries: context.resources.filledTable(new Uint32Array(entries)),
      transforms: toolkit.transforms,
      output,
    };
    const bytes = count * (texels + 5 * stateTexels(problem)) * TEXEL_BYTES;
    return inputs.map((input) => context.bind(kernel, { ...bound, input }, groupsFor(count), bytes));
  };
  const byKernel = chunks.chunks.flatMap((chunk, run) =>
    splits[run].length > 0
      ? [
          bind(
            toolkit.kinds[chunk.kind].kernels.split,
            splits[run],
            stencilTables(workspace, chunk),
            1 + chunk.layout.linkTexels,
          ),
        ]
      : [],
  );
  if (means.length > 0) byKernel.push(bind(toolkit.kernels.means, means, { metrics: cells.metrics }, 5));
  return inputs.map((_, index) => byKernel.map((dispatches) => dispatches[index]));
}

/** What fills the ghosts, for the first stage and then for the later ones. The wall ghosts come last, with the reconstruction. */
export function ghostDispatches(toolkit: Toolkit, workspace: Workspace, { phases }: Halo): Dispatch[][] {
  const { context, cells, problem } = workspace;
  const inputs = [0, 1].map((stage) => stageInput(cells, stage));
  const ghosts = context.resources.table(
    Math.max(...phases.map(({ count }) => count)) * stateTexels(problem),
  );
  const walls = wallGhostDispatches(workspace);
  const byPhase = phases.flatMap(({ start, count, filling }, phase) => {
    if (count === 0) return [];
    const range = context.range(start, count);
    const bytes = 2 * count * stateTexels(problem) * TEXEL_BYTES;
    const place = (input: Table): Dispatch =>
      context.bind(toolkit.kernels.place, { range, ghosts, input }, groupsFor(count), bytes);
    return [
      fillDispatches(toolkit, workspace, filling, inputs, ghosts).map((fills, stage) => [
        ...(phase > 0 ? walls[stage][0] : []),
        ...fills,
        place(inputs[stage]),
      ]),
    ];
  });
  return inputs.map((_, stage) => byPhase.flatMap((byStage) => byStage[stage]));
}

/** What goes before the fluxes at jumps of level, for the first stage and the later ones; and what follows them. */
export function jumpDispatches(
  toolkit: Toolkit,
  { context, cells }: Workspace,
  chunks: LeafChunks,
): { sides: Dispatch[][]; outflows: Dispatch[] } {
  const halves = chunks.sideTables[chunks.chunks.length];
  const [sides, outflows]: [Dispatch[][], Dispatch[]] = [[[], []], []];
  chunks.chunks.forEach((chunk, index) => {
    const { texels, firstHalf } = chunks.jumps[index];
    const count = texels.length / 4;
    if (count === 0) return;
    const tables = {
      range: context.range(firstHalf, count),
      jumps: context.resources.filledTable(new Uint32Array(texels)),
      points: chunk.points,
      outflows: chunk.outflows,
    };
    const bytes = 3 * count * chunks.texelsPerSide * TEXEL_BYTES;
    for (const [stage, list] of sides.entries()) {
      const bound = { ...tables, halves: halves.points, input: stageInput(cells, stage) };
      list.push(context.bind(toolkit.kinds[chunk.kind].kernels.halves, bound, groupsFor(2 * count), bytes));
    }
    outflows.push(
      context.bind(toolkit.kernels.joinHalves, { ...tables, halves: halves.outflows }, groupsFor(count)),
    );
  });
  return { sides, outflows };
}
