import { BLOCK, type Kernel } from "../../shaders/bindings.wgsl.ts";
import { fitKernel, fusedKernel, selectKernel } from "../../shaders/reconstruct.wgsl.ts";
import { overlap, type Span, splitRun } from "../discretisation/domain.ts";
import type { RecordLayout } from "../discretisation/record-layout.ts";
import { stateTexels } from "../discretisation/record-layout.ts";
import { CellBasis } from "../reconstruction/basis.ts";
import { stageInput } from "./cell-tables.ts";
import { type Chunk, itemsFitting, MOST_SPLIT_CELLS } from "./chunks.ts";
import type { Dispatch, GpuContext } from "./context.ts";
import { TEXEL_BYTES, wholeBlocks } from "./interleave.ts";
import type { Resource, Table } from "./resources.ts";
import type { Workspace } from "./workspace.ts";

/** Binds one shape's kernels to a part of a chunk, and to the states that a stage reads. */
type Binder = (chunk: Chunk, part: Span, shared: Record<string, Resource>) => Dispatch[];

function partRange(context: GpuContext, chunk: Chunk, part: Span, read = 0, write = 0): GPUBuffer {
  const firstItem = part.start - chunk.start;
  return context.range(chunk.start, firstItem + part.count, read, write, firstItem);
}

function fusedBinder(
  { problem, context, skipsUniformCells }: Workspace,
  layout: RecordLayout,
  cellBytes: number,
): Binder {
  const kernel = fusedKernel(problem, layout, skipsUniformCells);
  return (chunk, part, shared) => [
    context.bind(
      kernel,
      { ...shared, range: partRange(context, chunk, part) },
      [wholeBlocks(part.count) / BLOCK, 1],
      part.count * cellBytes,
    ),
  ];
}

function sharedBasisTable({ context }: Workspace, { plan, basisTexelsPerFace }: RecordLayout): Table {
  const basis = new CellBasis(plan);
  const floats = new Float32Array(4 * basisTexelsPerFace * plan.faceCount);
  for (let face = 0; face < plan.faceCount; face++)
    floats.set(basis.valuesOnFace(face), 4 * face * basisTexelsPerFace);
  const table = context.resources.table(floats.length / 4);
  table.write(0, new Uint32Array(floats.buffer));
  return table;
}

/** Equal slices, whose coefficients take a small share of the room that a chunk's operators may. */
function sliceSize({ mostBytes }: Workspace, { count, layout }: Chunk): number {
  const most = Math.min(MOST_SPLIT_CELLS, itemsFitting(mostBytes / 8, layout.coefficientTexels));
  return wholeBlocks(count / Math.ceil(count / most));
}

function splitBinder(workspace: Workspace, layout: RecordLayout, cellBytes: number): Binder {
  const { problem, context } = workspace;
  const { faceCount } = layout.plan;
  const basis = sharedBasisTable(workspace, layout);
  const select = selectKernel(problem, layout);
  const fits: { kernel: Kernel; stencils: number; offsets: [read: number, write: number] }[] =
    layout.fits.flatMap((blocks, stencil) =>
      blocks.map((fit) => ({
        kernel: fitKernel(problem, layout, fit),
        stencils: stencil === 0 ? 1 : faceCount,
        offsets: [
          layout.stencilStarts[stencil] + fit.start,
          layout.coefficientStarts[stencil] + (fit.firstRow * layout.variables) / 4,
        ],
      })),
    );
  const selectBytes = cellBytes + 2 * layout.coefficientTexels * TEXEL_BYTES;
  return (chunk, part, shared) =>
    splitRun(part, sliceSize(workspace, chunk)).flatMap((slice) => {
      const range = (read = 0, write = 0): GPUBuffer => partRange(context, chunk, slice, read, write);
      const blocks = wholeBlocks(slice.count) / BLOCK;
      return [
        ...fits.map(({ kernel, stencils, offsets }) =>
          context.bind(kernel, { ...shared, range: range(...offsets) }, [stencils, blocks]),
        ),
        context.bind(
          select,
          { ...shared, basis, range: range() },
          [faceCount, blocks],
          slice.count * selectBytes,
        ),
      ];
    });
}

/** The dispatches that reconstruct each zone, for the first stage and then for the later ones. */
export function reconstructDispatches(workspace: Workspace): Dispatch[][][] {
  const { problem, domain, context, clock, cells } = workspace;
  const { chunks, texelsPerSide } = workspace.chunks;
  const coefficients = context.resources.table(
    Math.max(...chunks.map((chunk) => sliceSize(workspace, chunk) * chunk.layout.coefficientTexels)),
  );
  const binders: Binder[] = [];
  for (const { shapeIndex, layout } of chunks) {
    const cellBytes =
      (layout.texels + stateTexels(problem) + layout.plan.faceCount * texelsPerSide) * TEXEL_BYTES;
    binders[shapeIndex] ??= (layout.isSplit ? splitBinder : fusedBinder)(workspace, layout, cellBytes);
  }
  // Zones share their chunks, so that the other kernels need no more dispatches than on one device.
  const partsOf = (zone: number): { chunk: Chunk; part: Span }[] =>
    domain.runs
      .filter((run) => run.zone === zone)
      .flatMap((run) => chunks.map((chunk) => ({ chunk, part: overlap(chunk, run) })))
      .filter(({ part }) => part.count > 0);
  return [0, 1].map((stage) =>
    Array.from({ length: domain.zoneCount }, (_, zone) =>
      partsOf(zone).flatMap(({ chunk, part }) =>
        binders[chunk.shapeIndex](chunk, part, {
          clock: clock.buffer,
          marks: cells.marks,
          input: stageInput(cells, stage),
          operators: chunk.operators,
          points: chunk.points,
          coefficients,
        }),
      ),
    ),
  );
}
