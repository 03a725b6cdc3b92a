import type { Storage } from "../../shaders/lib/bindings.wgsl.ts";
import { metricsTexels } from "../../shaders/update/update.wgsl.ts";
import { DeviceError } from "../common/errors.ts";
import type { Domain } from "../engine/domain.ts";
import { localCount, type WallGhost } from "../engine/ghosts/wall.ts";
import { memoryAdvice } from "../engine/layout/memory.ts";
import { recordLayouts, stateTexels } from "../engine/layout/record-layout.ts";
import type { Problem } from "../scheme/problem.ts";
import { GpuContext } from "./device/context.ts";
import { maxTableBytes } from "./device/resources.ts";
import { gpuBytesForMesh } from "./estimate.ts";
import type { SharedRecords } from "./operators/shared-records.ts";
import { DeviceClock } from "./passes/clock.ts";
import { type CellTables, createCellTables } from "./tables/cell-tables.ts";
import { Chunks } from "./tables/chunks.ts";
import { TEXEL_BYTES } from "./tables/interleave.ts";
import type { Tuning } from "./tuning.ts";

/** All that the kernels of one domain work on. */
export interface Workspace {
  problem: Problem;
  domain: Domain;
  context: GpuContext;
  clock: DeviceClock;
  cells: CellTables;
  chunks: Chunks;
  pointsPerSide: number;
  maxBytes: number;
  tuning: Tuning;
  shared: SharedRecords | undefined;
  /** Filled in as the operators are built. */
  wallGhosts: WallGhost[];
}

/** The tables by cell come in one piece, so the widest of them must fit a binding. */
function requireRoomForCells(
  problem: Problem,
  domain: Domain,
  device: GPUDevice,
  storage: Storage,
  advice: string,
): void {
  const sumTexels = (problem.averageFrom === undefined ? 1 : 2) * stateTexels(problem);
  const tableBytes = maxTableBytes(device, storage);
  const ghostFraction = localCount(problem, domain) / domain.ownedCount;
  const fitting = Math.min(
    tableBytes / stateTexels(problem) / ghostFraction,
    tableBytes / metricsTexels(problem),
    maxTableBytes(device, "buffer") / sumTexels,
  );
  const maxCells = Math.floor(fitting / TEXEL_BYTES);
  if (domain.ownedCount > maxCells)
    throw new DeviceError(
      `This device can address ${maxCells} cells of this case, not ${domain.ownedCount}. ${advice}`,
    );
}

export function createWorkspace(
  problem: Problem,
  domain: Domain,
  device: GPUDevice,
  tuning: Tuning,
  found: SharedRecords | undefined,
): Workspace {
  const shared = tuning.sharesRecords ? found : undefined;
  const advice = memoryAdvice(
    (gpuBytesForMesh(problem, shared) * domain.ownedCount) / problem.mesh.cellCount,
  );
  const tableBytes = maxTableBytes(device, tuning.storage);
  requireRoomForCells(problem, domain, device, tuning.storage, advice);
  const context = new GpuContext(device, tuning.storage, advice);

  const layouts = recordLayouts(problem, problem.plans, shared !== undefined);
  for (const layout of Object.values(layouts)) layout.keepsFaces &&= tuning.keepsFaces;
  const maxBytes = Math.min(tableBytes, tuning.maxChunkBytes);
  return {
    problem,
    domain,
    context,
    clock: new DeviceClock(context, problem),
    cells: createCellTables(problem, domain, context.resources),
    chunks: new Chunks(problem, domain, layouts, shared, context.resources, {
      ...tuning,
      maxChunkBytes: maxBytes,
    }),
    pointsPerSide: Object.values(layouts)[0].pointsPerSide,
    maxBytes,
    tuning,
    shared,
    wallGhosts: [],
  };
}
