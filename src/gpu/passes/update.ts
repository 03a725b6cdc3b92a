import { fluxKernel } from "../../../shaders/flux/flux.wgsl.ts";
import { BLOCK, type Kernel } from "../../../shaders/lib/bindings.wgsl.ts";
import {
  commitKernel,
  keepKernel,
  residualKernel,
  updateKernel,
} from "../../../shaders/update/update.wgsl.ts";
import type { Domain, Span } from "../../engine/domain.ts";
import { stateTexels } from "../../engine/layout/record-layout.ts";
import { INTEGRATORS } from "../../scheme/time/integrators.ts";
import type { ActiveBlocks } from "../activity/active-blocks.ts";
import type { FaceTasks, Tasks } from "../activity/tasks.ts";
import type { Dispatch } from "../device/context.ts";
import type { Table } from "../device/resources.ts";
import { stageInput } from "../tables/cell-tables.ts";
import { faceRecords } from "../tables/face-records.ts";
import { MAX_ITEMS, TEXEL_BYTES, wholeBlocks } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";
import type { DeviceBoundaryState } from "./boundary-state.ts";
import { sourceDispatches } from "./sources.ts";

/** By stage. */
function fluxDispatches(
  { problem, context, chunks, cells, clock }: Workspace,
  tasks: FaceTasks,
  activeBlocks: ActiveBlocks,
  boundaryStates: DeviceBoundaryState | undefined,
): Dispatch[] {
  const { layout, left, right, sides } = tasks;
  const { patch, rule } = layout.set;
  const faces = context.resources.table(wholeBlocks(sides.length) * layout.texels);
  faces.write(0, faceRecords(problem, chunks, layout, sides));
  const faceTexels = layout.texels + (patch ? 1 : 2) * (rule.pointCount + 1) * stateTexels(problem);
  const launch = {
    tasks,
    range: { first: 0, count: sides.length },
    bytes: sides.length * faceTexels * TEXEL_BYTES,
  };
  const tables = {
    faces,
    clock: clock.buffer,
    left_points: left.points,
    right_points: right.points,
    outflows: left.outflows,
    right_outflows: right.outflows,
    ...(boundaryStates && { shifts: boundaryStates.shifts }),
  };
  const dispatches = new Map<string, Dispatch>();
  return INTEGRATORS[problem.integrator].map((stage, index) => {
    const time = layout.isTimeDependent ? stage.time : 0;
    const key = `${time} ${index === 0}`;
    const resources = { ...tables, input: stageInput(cells, index) };
    if (!dispatches.has(key))
      dispatches.set(
        key,
        activeBlocks.bind(fluxKernel(problem, layout, time, left !== right), resources, launch),
      );
    return dispatches.get(key) as Dispatch;
  });
}

/** The owned local indices, in as few dispatches as can hold them, for kernels that need no table of a chunk. */
export function ownedSpans({ ownedCount }: Pick<Domain, "ownedCount">): Span[] {
  return Array.from({ length: Math.ceil(ownedCount / MAX_ITEMS) }, (_, i) => ({
    start: i * MAX_ITEMS,
    count: Math.min(MAX_ITEMS, ownedCount - i * MAX_ITEMS),
  }));
}

function keepDispatches({ problem, domain, context, cells }: Workspace): Dispatch[] {
  const kernel = keepKernel(problem);
  return ownedSpans(domain).map(({ start, count }) =>
    context.bind(
      kernel,
      { range: context.range(start, count), sums: cells.rateSums, metrics: cells.metrics },
      [wholeBlocks(count) / BLOCK, 1],
      count * 2 * stateTexels(problem) * TEXEL_BYTES,
    ),
  );
}

/** The dispatches that take each stage from face values to its result, and those that find the first stage's fluxes alone: all, and the boundary's. */
export function updateDispatches(
  workspace: Workspace,
  tasks: Tasks,
  activeBlocks: ActiveBlocks,
  boundaryStates: Map<FaceTasks, DeviceBoundaryState>,
  /** In an implicit step, what follows the fluxes of the first stage and of the others. */
  preparations?: Dispatch[][],
): { updates: Dispatch[][]; fluxes: Dispatch[]; boundaryFluxes: Dispatch[] } {
  const { problem, cells, clock } = workspace;
  const fluxes = tasks.fluxes.map((faces) =>
    fluxDispatches(workspace, faces, activeBlocks, boundaryStates.get(faces)),
  );
  const jumpSums = workspace.chunks.levels?.outflows ?? [];
  const terms = sourceDispatches(workspace).map((sources) => [...jumpSums, ...sources]);
  const byStage = INTEGRATORS[problem.integrator].map(({ keepsSum, fromKept }, stage) => {
    const kernels: Kernel[] = [];
    const updates =
      preparations?.[Math.min(stage, 1)] ??
      workspace.chunks.chunks.map(({ start, count, outflows, layout: { plan } }, index) => {
        kernels[plan.faceCount] ??= updateKernel(problem, plan.faceCount, stage);
        const resources = {
          clock: clock.buffer,
          report: clock.report,
          flags: cells.flags,
          metrics: cells.metrics,
          current: cells.current,
          outflows,
          sums: cells.rateSums,
          output: cells.staged,
        };
        const bytes =
          count * (1 + (plan.faceCount + (fromKept ? 5 : 4)) * stateTexels(problem)) * TEXEL_BYTES;
        return activeBlocks.bind(kernels[plan.faceCount], resources, {
          tasks: tasks.updates[index],
          range: { first: start, count },
          bytes,
        });
      });
    return [
      ...[...boundaryStates.values()].map(({ dispatches }) => dispatches[stage]),
      ...fluxes.map((byStage) => byStage[stage]),
      ...terms[stage],
      ...updates,
      ...(keepsSum ? keepDispatches(workspace) : []),
    ];
  });
  const firsts = fluxes.map(([first]) => first);
  return {
    updates: byStage,
    fluxes: [...firsts, ...terms[0]],
    boundaryFluxes: firsts.filter((_, batch) => tasks.fluxes[batch].layout.set.patch),
  };
}

/** They leave the rates in `target`, or else in place of their sums. */
export function residualDispatches(
  { problem, context, chunks, cells }: Workspace,
  target?: Table,
): Dispatch[] {
  return chunks.chunks.map(({ start, count, blockCount, outflows, layout }) => {
    const tables = {
      range: context.range(start, count),
      metrics: cells.metrics,
      outflows,
      sums: target ?? cells.rateSums,
    };
    return context.bind(residualKernel(problem, layout.plan.faceCount, target && "store"), tables, [
      blockCount,
      1,
    ]);
  });
}

export function commitDispatches(
  { problem, domain, context, cells, clock }: Workspace,
  { isPreview = false } = {},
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
        is_preview: context.resources.filledBuffer(Uint32Array.of(Number(isPreview))),
        metrics,
        result,
        current,
      },
      [wholeBlocks(count) / BLOCK, 1],
      count * (1 + 2 * stateTexels(problem)) * TEXEL_BYTES,
    ),
  );
}
