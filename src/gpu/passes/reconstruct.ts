import { fusedKernel } from "../../../shaders/reconstruct/fused.wgsl.ts";
import type { CellFormat } from "../../../shaders/reconstruct/links.wgsl.ts";
import { fitKernel, selectKernel } from "../../../shaders/reconstruct/split.wgsl.ts";
import { BLOCK, stateTexels } from "../../engine/layout/record-layout.ts";
import { CellBasis } from "../../reconstruction/fit/basis.ts";
import { rotatedColumns } from "../../reconstruction/fit/face-basis.ts";
import type { ActiveBlocks } from "../activity/active-blocks.ts";
import type { Pass } from "../activity/sorted-blocks.ts";
import { SortedBlocks } from "../activity/sorted-blocks.ts";
import type { CellTasks } from "../activity/tasks.ts";
import type { Dispatch } from "../device/context.ts";
import type { Table } from "../device/resources.ts";
import { stageInput } from "../tables/cell-tables.ts";
import type { Chunk } from "../tables/chunk-index.ts";
import { TEXEL_BYTES } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";
import { wallGhostDispatches } from "./wall-ghosts.ts";

/** The kernels that reconstruct one shape, in turn: on every block, and then on the smooth and on the rough ones. */
interface Passes {
  every: Pass[];
  smooth: Pass[];
  rough: Pass[];
  basis?: Uint32Array;
}

/** The directional stencils' for each face, and then the large one's. */
function sharedBasisTable({ plan, basisTexelsPerFace, faceBasis }: CellFormat): Uint32Array {
  const basis = new CellBasis(plan);
  const floats = new Float32Array(8 * basisTexelsPerFace * plan.faceCount);
  for (let face = 0; face < plan.faceCount; face++) {
    floats.set(basis.columnsOnFace(face), 4 * face * basisTexelsPerFace);
    floats.set(
      rotatedColumns(faceBasis, basis.columnsOnFace(face)),
      4 * (plan.faceCount + face) * basisTexelsPerFace,
    );
  }
  return new Uint32Array(floats.buffer);
}

const knownPasses = new WeakMap<CellFormat, Passes>();

function passesFor(workspace: Workspace, layout: CellFormat): Passes {
  const { problem } = workspace;
  const { faceCount, isHybrid } = layout.plan;
  if (!layout.isSplit) {
    const fused = (isShort: boolean): Pass[] => [
      { kernel: fusedKernel(problem, layout, isShort), across: 1 },
    ];
    return isHybrid
      ? { every: [], smooth: fused(true), rough: fused(false) }
      : { every: fused(false), smooth: [], rough: [] };
  }
  const [large, directional = []] = layout.stencils.slice(0, 2).map(({ blocks }, kind) =>
    blocks.map((_, block) => ({
      kernel: fitKernel(problem, layout, kind, block),
      across: kind === 0 ? 1 : faceCount,
    })),
  );
  const select = (isShort: boolean): Pass => ({
    kernel: selectKernel(problem, layout, isShort),
    across: faceCount,
  });
  const rough = [...directional, select(false)];
  const basis = sharedBasisTable(layout);
  return isHybrid
    ? { every: [...large, select(true)], smooth: [], rough, basis }
    : { every: [...large, ...rough], smooth: [], rough: [], basis };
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
  const sorted = new SortedBlocks(workspace, activeBlocks, Math.max(...lists.map(({ count }) => count)));
  const passes: Passes[] = [];
  const bases: (Table | undefined)[] = [];
  for (const { kind, layout } of workspace.chunks.chunks) {
    if (passes[kind]) continue;
    passes[kind] = knownPasses.get(layout) ?? passesFor(workspace, layout);
    knownPasses.set(layout, passes[kind]);
    bases[kind] = passes[kind].basis && context.resources.filledTable(passes[kind].basis);
  }
  const bind = (tasks: CellTasks, stage: number): Dispatch[] => {
    const { chunk, firstBlock } = tasks;
    const records = tasks.records.table;
    const { links, highLinks = links, points, outflows, entriesStart, passedStart } = chunk;
    const { every, smooth, rough } = passes[chunk.kind];
    const basis = bases[chunk.kind] ?? records;
    const input = stageInput(cells, stage);
    const tables = {
      input,
      records,
      links,
      high_links: highLinks,
      points,
      outflows,
      coefficients,
      basis,
      clock: clock.buffer,
      flags: cells.flags,
    };
    const range = {
      first: chunk.start,
      count: chunk.count,
      firstBlock,
      entries: entriesStart,
      passed: passedStart,
      firstRecord: tasks.records.start - chunk.start,
      marks: domain.ownedCount + tasks.start,
      // A GPU's compiler may round the two kernels differently, and a resumed run has no marks. So each step starts without.
      forgets: Number(stage === 0),
    };
    const bytes = (tasks.count * BLOCK * cellBytes(workspace, chunk)) / (every.length + rough.length);
    const onAll = (some: Pass[], moved: number): Dispatch[] =>
      some.map(({ kernel, across }) =>
        activeBlocks.bind(kernel, tables, { tasks, range, across, bytes: moved }),
      );
    const onSome = (some: Pass[], isRough: boolean): Dispatch[] =>
      chunk.layout.isSorted && some.length > 0
        ? sorted.bind(some, isRough, tables, { tasks, range, bytes: isRough ? bytes : 0 })
        : onAll(some, isRough ? bytes : 0);
    return [...onAll(every, bytes), ...onSome(smooth, false), ...onSome(rough, true)];
  };
  const wallGhosts = wallGhostDispatches(workspace);
  return [0, 1].map((stage) =>
    Array.from({ length: domain.zoneCount }, (_, zone) => [
      ...wallGhosts[stage][zone],
      ...lists.filter((tasks) => tasks.zone === zone).flatMap((tasks) => bind(tasks, stage)),
      ...(workspace.chunks.levels?.sides[stage] ?? []),
    ]),
  );
}
