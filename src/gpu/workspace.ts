import type { Storage } from "../../shaders/bindings.wgsl.ts";
import { DeviceError } from "../common/errors.ts";
import type { Domain } from "../discretisation/domain.ts";
import { type Image, placeCount } from "../discretisation/images.ts";
import { memoryAdvice } from "../discretisation/memory.ts";
import type { Problem } from "../discretisation/problem.ts";
import { recordLayouts, stateTexels } from "../discretisation/record-layout.ts";
import { planCells } from "../reconstruction/plan.ts";
import { type CellTables, createCellTables } from "./cell-tables.ts";
import { Chunks } from "./chunks.ts";
import { GpuContext } from "./context.ts";
import { DeviceClock } from "./device-clock.ts";
import { gpuBytesForMesh } from "./estimate.ts";
import { TEXEL_BYTES } from "./interleave.ts";
import { mostTableBytes } from "./resources.ts";
import { type SharedRecords, sharedRecords } from "./shared-records.ts";

/** One dispatch should be short enough for a submission of its own. */
const MOST_CHUNK_BYTES = 2 ** 29;

export interface WorkspaceOptions {
  storage: Storage;
  // Each of these three is for tests to turn off. The first two change no bit.
  skipsBlocksAtRest: boolean;
  keepsFaces?: boolean;
  sharesRecords?: boolean;
  /** Lowers the size of a chunk's tables below what the device allows. */
  mostChunkBytes?: number;
}

/** All that the kernels of one domain work on. */
export interface Workspace {
  problem: Problem;
  domain: Domain;
  context: GpuContext;
  clock: DeviceClock;
  cells: CellTables;
  chunks: Chunks;
  pointsPerSide: number;
  mostBytes: number;
  skipsBlocksAtRest: boolean;
  shared: SharedRecords | undefined;
  /** Filled in as the operators are built. */
  images: Image[];
}

export function createWorkspace(
  problem: Problem,
  domain: Domain,
  device: GPUDevice,
  options: WorkspaceOptions,
): Workspace {
  const advice = memoryAdvice((gpuBytesForMesh(problem) * domain.ownedCount) / problem.mesh.cellCount);
  const tableBytes = mostTableBytes(device, options.storage);
  const mostCells = Math.floor(tableBytes / TEXEL_BYTES / stateTexels(problem));
  if (placeCount(problem, domain) > mostCells) {
    throw new DeviceError(
      `This device can address ${mostCells} cells, not ${placeCount(problem, domain)}. ${advice}`,
    );
  }
  const context = new GpuContext(device, options.storage, advice);
  const shared = options.sharesRecords === false ? undefined : sharedRecords(problem);
  const layouts = recordLayouts(problem, planCells(problem.mesh, problem.scheme), shared !== undefined);
  for (const layout of Object.values(layouts)) layout.keepsFaces &&= options.keepsFaces ?? true;
  const mostBytes = Math.min(tableBytes, options.mostChunkBytes ?? MOST_CHUNK_BYTES);
  return {
    problem,
    domain,
    context,
    clock: new DeviceClock(context, problem),
    cells: createCellTables(problem, domain, context.resources),
    chunks: new Chunks(problem, domain, layouts, shared, context.resources, mostBytes),
    pointsPerSide: Object.values(layouts)[0].pointsPerSide,
    mostBytes,
    skipsBlocksAtRest: options.skipsBlocksAtRest,
    shared,
    images: [],
  };
}
