import type { Storage } from "../../shaders/bindings.wgsl.ts";
import { DeviceError } from "../common/errors.ts";
import { type Domain, splitRun } from "../discretisation/domain.ts";
import { bytesForMesh, memoryAdvice } from "../discretisation/memory.ts";
import { batchSize, type OperatorSource } from "../discretisation/operator-blocks.ts";
import { openSides, type Problem } from "../discretisation/problem.ts";
import { recordLayouts, stateTexels } from "../discretisation/record-layout.ts";
import { planCells } from "../reconstruction/plan.ts";
import { type CellTables, createCellTables } from "./cell-tables.ts";
import { Chunks } from "./chunks.ts";
import { GpuContext } from "./context.ts";
import { DeviceClock } from "./device-clock.ts";
import { gpuBytes } from "./estimate.ts";
import { TEXEL_BYTES } from "./interleave.ts";
import { mostTableBytes } from "./resources.ts";

/** One dispatch should be short enough for a submission of its own. */
const MOST_CHUNK_BYTES = 2 ** 29;

export interface WorkspaceOptions {
  storage: Storage;
  /** Cells with a uniform stencil leave the reconstruction early. The results are the same. */
  skipsUniformCells: boolean;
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
  skipsUniformCells: boolean;
}

export function createWorkspace(
  problem: Problem,
  domain: Domain,
  device: GPUDevice,
  options: WorkspaceOptions,
): Workspace {
  const advice = memoryAdvice((bytesForMesh(problem, gpuBytes) * domain.ownedCount) / problem.mesh.cellCount);
  const tableBytes = mostTableBytes(device, options.storage);
  const mostCells = Math.floor(tableBytes / TEXEL_BYTES / stateTexels(problem));
  if (domain.cells.length > mostCells) {
    throw new DeviceError(
      `This device can address ${mostCells} cells, not ${domain.cells.length}. ${advice}`,
    );
  }
  const context = new GpuContext(device, options.storage, advice);
  const layouts = recordLayouts(problem, planCells(problem.mesh, problem.scheme));
  const mostBytes = Math.min(tableBytes, options.mostChunkBytes ?? MOST_CHUNK_BYTES);
  return {
    problem,
    domain,
    context,
    clock: new DeviceClock(context, problem),
    cells: createCellTables(problem, domain, context.resources),
    chunks: new Chunks(problem, domain, layouts, context.resources, mostBytes),
    pointsPerSide: Object.values(layouts)[0].pointsPerSide,
    mostBytes,
    skipsUniformCells: options.skipsUniformCells,
  };
}

/** Streams the operators to the device, so the host never holds them all. Returns the count of reduced cells. */
export async function uploadOperators(workspace: Workspace, source: OperatorSource): Promise<number> {
  const { problem, domain, context } = workspace;
  const parts = workspace.chunks.chunks.flatMap((chunk) =>
    splitRun(chunk, batchSize(chunk.layout.plan)).map(({ start, count }) => ({ chunk, start, count })),
  );
  const batches = parts.map(({ chunk: { layout }, start, count }) => ({
    plan: layout.plan,
    layout,
    cells: domain.cells.slice(start, start + count),
  }));
  let reducedCells = 0;
  const shared = { mesh: problem.mesh, places: domain.places, openSides: openSides(problem) };
  await source(shared, batches, async (block, index) => {
    const { chunk, start } = parts[index];
    chunk.operators.write((start - chunk.start) * chunk.layout.texels, block.words);
    reducedCells += block.reducedCells;
    // Staging memory is freed only as submissions end.
    context.submit(() => {});
    await context.finish();
  });
  return reducedCells;
}
