import type { Kernel } from "../../../shaders/lib/bindings.wgsl.ts";
import { fusedKernel } from "../../../shaders/reconstruct/fused.wgsl.ts";
import type { CellFormat } from "../../../shaders/reconstruct/links.wgsl.ts";
import { fitKernel, selectKernel } from "../../../shaders/reconstruct/split.wgsl.ts";
import { BLOCK, stateTexels } from "../../engine/layout/record-layout.ts";
import { CellBasis } from "../../reconstruction/fit/basis.ts";
import type { ActiveBlocks } from "../activity/active-blocks.ts";
import type { CellTasks } from "../activity/tasks.ts";
import type { Dispatch } from "../device/context.ts";
import type { Table } from "../device/resources.ts";
import { stageInput } from "../tables/cell-tables.ts";
import type { Chunk } from "../tables/chunks.ts";
import { TEXEL_BYTES } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";
import { wallGhostDispatches } from "./wall-ghosts.ts";

/** The kernels that reconstruct one shape, in turn, each with its workgroups for a block. */
interface Passes {
  kernels: { kernel: Kernel; across: number }[];
  basis?: Table;
}

function sharedBasisTable({ context }: Workspace, { plan, basisTexelsPerFace }: CellFormat): Table {
  const basis = new CellBasis(plan);
  const floats = new Float32Array(4 * basisTexelsPerFace * plan.faceCount);
  for (let face = 0; face < plan.faceCount; face++)
    floats.set(basis.columnsOnFace(face), 4 * face * basisTexelsPerFace);
  const table = context.resources.table(floats.length / 4);
  table.write(0, new Uint32Array(floats.buffer));
  return table;
}

function passesFor(workspace: Workspace, layout: CellFormat): Passes {
  const { problem } = workspace;
  const { faceCount } = layout.plan;
  if (!layout.isSplit) return { kernels: [{ kernel: fusedKernel(problem, layout), across: 1 }] };
  const fits = layout.stencils.slice(0, 2).flatMap(({ blocks }, kind) =>
    blocks.map((_, block) => ({
      kernel: fitKernel(problem, layout, kind, block),
      across: kind === 0 ? 1 : faceCount,
    })),
  );
  return {
    kernels: [...fits, { kernel: selectKernel(problem, layout), across: faceCount }],
    basis: sharedBasisTable(workspace, layout),
  };
}

/** What reconstructing a chunk moves for each cell. A shared record is read once, and then from the cache. */
function cellBytes({ problem }: Workspace, chunk: Chunk): number {
  const { records, links, highLinks, points, outflows, layout } = chunk;
  const written =
    points.texels + (layout.keepsFaces ? outflows.texels - points.texels / layout.pointsPerSide : 0);
  const texels =
    records.reduce((sum, { table }) => sum + table.texels, 0) +
    links.texels +
    (highLinks?.texels ?? 0) +
    written;
  return TEXEL_BYTES * (texels / chunk.count + stateTexels(problem) + 2 * layout.coefficientTexels);
}

/** The dispatches that reconstruct each zone, for the first stage and then for the later ones. */
export function reconstructDispatches(
  workspace: Workspace,
  lists: CellTasks[],
  activeBlocks: ActiveBlocks,
): Dispatch[][][] {
  const { domain, context, clock, cells } = workspace;
  const coefficients = context.resources.table(
    Math.max(...lists.map(({ chunk, count }) => count * BLOCK * chunk.layout.coefficientTexels)),
  );
  const passes: Passes[] = [];
  for (const { chunk } of lists) passes[chunk.kind] ??= passesFor(workspace, chunk.layout);
  const bind = (tasks: CellTasks, stage: number): Dispatch[] => {
    const { chunk, firstBlock } = tasks;
    const records = tasks.records.table;
    const { links, highLinks = links, points, outflows, entriesStart, passedStart } = chunk;
    const { kernels, basis = records } = passes[chunk.kind];
    const input = stageInput(cells, stage);
    const tables = { input, records, links, high_links: highLinks, points, outflows, coefficients, basis };
    const range = {
      first: chunk.start,
      count: chunk.count,
      firstBlock,
      entries: entriesStart,
      passed: passedStart,
      firstRecord: tasks.records.start - chunk.start,
    };
    const bytes = (tasks.count * BLOCK * cellBytes(workspace, chunk)) / kernels.length;
    return kernels.map(({ kernel, across }) =>
      activeBlocks.bind(
        kernel,
        { ...tables, clock: clock.buffer, flags: cells.flags },
        { tasks, range, across, bytes },
      ),
    );
  };
  const wallGhosts = wallGhostDispatches(workspace);
  return [0, 1].map((stage) =>
    Array.from({ length: domain.zoneCount }, (_, zone) => [
      ...wallGhosts[stage][zone],
      ...lists.filter((tasks) => tasks.zone === zone).flatMap((tasks) => bind(tasks, stage)),
    ]),
  );
}
