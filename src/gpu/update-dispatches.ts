import { BLOCK, type Kernel } from "../../shaders/bindings.wgsl.ts";
import { faceLayout } from "../../shaders/face-layout.ts";
import { fluxKernel } from "../../shaders/flux.wgsl.ts";
import { commitKernel, keepKernel, updateKernel } from "../../shaders/update.wgsl.ts";
import type { Domain, Span } from "../discretisation/domain.ts";
import { type FaceSet, listFaces } from "../discretisation/faces.ts";
import { INTEGRATORS } from "../discretisation/integrators.ts";
import { stateTexels } from "../discretisation/record-layout.ts";
import { stageInput } from "./cell-tables.ts";
import { itemsFitting, MOST_ITEMS, type SideTables } from "./chunks.ts";
import type { Dispatch } from "./context.ts";
import { faceRecords } from "./face-records.ts";
import { TEXEL_BYTES, wholeBlocks } from "./interleave.ts";
import type { Workspace } from "./workspace.ts";

interface FaceBatch {
  left: SideTables;
  right: SideTables;
  sides: Int32Array;
}

/** Sorts faces by the chunks on their two sides, so that a dispatch binds only those. */
function batchFaces({ problem, chunks }: Workspace, { sides, patch }: FaceSet, most: number): FaceBatch[] {
  const count = chunks.sideTables.length;
  const byPair = new Map<number, number[]>();
  for (const side of sides) {
    const pair = chunks.tablesOf(side) * count + chunks.tablesOf(patch ? side : problem.mesh.sideTwins[side]);
    if (!byPair.get(pair)?.push(side)) byPair.set(pair, [side]);
  }
  return [...byPair].flatMap(([pair, paired]) =>
    Array.from({ length: Math.ceil(paired.length / most) }, (_, i) => ({
      left: chunks.sideTables[Math.floor(pair / count)],
      right: chunks.sideTables[pair % count],
      sides: Int32Array.from(paired.slice(i * most, (i + 1) * most)),
    })),
  );
}

/** By stage. */
function fluxDispatches(workspace: Workspace, set: FaceSet): Dispatch[][] {
  const { problem, domain, context, chunks, cells, clock, mostBytes } = workspace;
  const layout = faceLayout(set, problem.mesh.dimension, workspace.pointsPerSide);
  const most = Math.min(MOST_ITEMS, itemsFitting(mostBytes, layout.texels));
  const faceTexels = layout.texels + (set.patch ? 1 : 2) * (set.rule.pointCount + 1) * stateTexels(problem);
  const batches = batchFaces(workspace, set, most).map((batch) => {
    const faces = context.resources.table(wholeBlocks(batch.sides.length) * layout.texels);
    faces.write(
      0,
      faceRecords(problem, domain, layout, batch.sides, (side) => chunks.rowOf(side)),
    );
    return { ...batch, faces, range: context.range(0, batch.sides.length) };
  });
  return INTEGRATORS[problem.integrator].map(({ time }, stage) => {
    const kernels: Kernel[] = [];
    return batches.map(({ left, right, sides, faces, range }) => {
      const crosses = left !== right;
      kernels[+crosses] ??= fluxKernel(problem, layout, time, crosses);
      const resources = {
        range,
        faces,
        clock: clock.buffer,
        input: stageInput(cells, stage),
        left_points: left.points,
        right_points: right.points,
        outflows: left.outflows,
        right_outflows: right.outflows,
      };
      const bytes = sides.length * faceTexels * TEXEL_BYTES;
      return context.bind(kernels[+crosses], resources, [wholeBlocks(sides.length) / BLOCK, 1], bytes);
    });
  });
}

/** The owned places, in as few dispatches as can hold them, for kernels that need no table of a chunk. */
function ownedSpans({ ownedCount }: Domain): Span[] {
  return Array.from({ length: Math.ceil(ownedCount / MOST_ITEMS) }, (_, i) => ({
    start: i * MOST_ITEMS,
    count: Math.min(MOST_ITEMS, ownedCount - i * MOST_ITEMS),
  }));
}

function keepDispatches({ problem, domain, context, cells }: Workspace, stage: number): Dispatch[] {
  const kernel = keepKernel(problem);
  return ownedSpans(domain).map(({ start, count }) =>
    context.bind(
      kernel,
      { range: context.range(start, count), sums: cells.rateSums[stage % 2], metrics: cells.metrics },
      [wholeBlocks(count) / BLOCK, 1],
      count * 2 * stateTexels(problem) * TEXEL_BYTES,
    ),
  );
}

/** The dispatches that take each stage from face values to its result. */
export function updateDispatches(workspace: Workspace): Dispatch[][] {
  const { problem, domain, context, cells, clock } = workspace;
  const fluxes = listFaces(problem, domain).map((set) => fluxDispatches(workspace, set));
  return INTEGRATORS[problem.integrator].map(({ keepsSum, fromKept }, stage) => {
    const kernels: Kernel[] = [];
    const updates = workspace.chunks.chunks.map(({ start, count, outflows, layout: { plan } }) => {
      kernels[plan.faceCount] ??= updateKernel(problem, plan.faceCount, stage);
      const resources = {
        range: context.range(start, count),
        clock: clock.buffer,
        report: clock.report,
        marks: cells.marks,
        metrics: cells.metrics,
        current: cells.current,
        outflows,
        sums: cells.rateSums[(stage + 1) % 2],
        next_sums: cells.rateSums[stage % 2],
        output: cells.staged,
      };
      const bytes = count * (1 + (plan.faceCount + (fromKept ? 5 : 4)) * stateTexels(problem)) * TEXEL_BYTES;
      return context.bind(kernels[plan.faceCount], resources, [wholeBlocks(count) / BLOCK, 1], bytes);
    });
    return [
      ...fluxes.flatMap((byStage) => byStage[stage]),
      ...updates,
      ...(keepsSum ? keepDispatches(workspace, stage) : []),
    ];
  });
}

export function commitDispatches(
  { problem, domain, context, cells, clock }: Workspace,
  { isSurvey = false } = {},
): Dispatch[] {
  const kernel = commitKernel(problem);
  const { metrics, staged: result, current } = cells;
  return ownedSpans(domain).map(({ start, count }) =>
    context.bind(
      kernel,
      {
        range: context.range(start, count),
        clock: clock.buffer,
        report: clock.report,
        is_survey: context.resources.filledBuffer(Uint32Array.of(Number(isSurvey))),
        metrics,
        result,
        current,
      },
      [wholeBlocks(count) / BLOCK, 1],
      count * (1 + 2 * stateTexels(problem)) * TEXEL_BYTES,
    ),
  );
}
