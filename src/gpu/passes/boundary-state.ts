import {
  boundaryStateKernel,
  REGISTER_TEXELS,
  shapeTexels,
  stageWords,
} from "../../../shaders/flux/boundary-state.wgsl.ts";
import { BLOCK } from "../../../shaders/lib/bindings.wgsl.ts";
import { BOUNDARY_STATE_SIZE, boundaryStateStarts, faceShapes } from "../../engine/boundary-state.ts";
import { INTEGRATORS } from "../../scheme/time/integrators.ts";
import type { FaceTasks } from "../activity/tasks.ts";
import type { Dispatch } from "../device/context.ts";
import type { PiecewiseReader } from "../device/piecewise-reader.ts";
import type { Table } from "../device/resources.ts";
import { stageInput } from "../tables/cell-tables.ts";
import { TEXEL_BYTES, wholeBlocks } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";

const REGISTER_WORDS = 4 * REGISTER_TEXELS;

function shapeRecords({ problem, chunks }: Workspace, { layout, sides }: FaceTasks): Uint32Array {
  const stride = 4 * shapeTexels(layout);
  const words = new Uint32Array(stride * sides.length);
  const floats = new Float32Array(words.buffer);
  faceShapes(problem, layout.set, sides).forEach(({ normal, offset, gradients, lengthScale }, face) => {
    for (const [texel, vector] of [normal, offset, ...gradients].entries())
      floats.set(vector, stride * face + 4 * texel);
    words[stride * face + 3] = chunks.localIndexOf(sides[face]);
    words[stride * face + 7] = chunks.pointRow(sides[face]);
    floats[stride * face + 11] = lengthScale;
  });
  return words;
}

/** The boundary state of the faces of one flux dispatch. */
export class DeviceBoundaryState {
  /** A texel for each face, which its flux kernel reads. */
  readonly shifts: Table;
  /** By stage. They go before the fluxes, and never sleep. */
  readonly dispatches: Dispatch[];
  private readonly workspace: Workspace;
  private readonly registers: GPUBuffer;
  private readonly reader: PiecewiseReader;
  private readonly starts: Int32Array;

  constructor(workspace: Workspace, tasks: FaceTasks, reader: PiecewiseReader) {
    this.reader = reader;
    const { problem, context, cells, clock } = workspace;
    const { layout, sides, left } = tasks;
    const count = sides.length;
    this.workspace = workspace;
    this.starts = boundaryStateStarts(problem, sides);
    this.shifts = context.resources.table(count);
    this.registers = context.resources.buffer(count * REGISTER_TEXELS * TEXEL_BYTES);
    const shapes = context.resources.table(count * shapeTexels(layout));
    shapes.write(0, shapeRecords(workspace, tasks));
    const { shifts, registers } = this;
    const resources = { range: context.range(0, count), clock: clock.buffer, points: left.points };
    const kernel = boundaryStateKernel(problem, layout);
    this.dispatches = INTEGRATORS[problem.integrator].map((stage, index) =>
      context.bind(
        kernel,
        {
          ...resources,
          shapes,
          shifts,
          registers,
          input: stageInput(cells, index),
          stage: context.resources.filledBuffer(stageWords(stage, index)),
        },
        [wholeBlocks(count) / BLOCK, 1],
        count * (shapeTexels(layout) + 2 * REGISTER_TEXELS) * TEXEL_BYTES,
      ),
    );
  }

  load(whole: Float64Array): void {
    const floats = new Float32Array(REGISTER_WORDS * this.starts.length);
    for (const [face, start] of this.starts.entries())
      floats.set(whole.subarray(start, start + BOUNDARY_STATE_SIZE), REGISTER_WORDS * face);
    this.workspace.context.resources.write(this.registers, 0, new Uint32Array(floats.buffer));
  }

  readInto(whole: Float64Array): Promise<void> {
    return this.reader.read(this.registers, this.starts.length, REGISTER_TEXELS, (bytes, first, count) => {
      for (let row = 0; row < count; row++)
        whole.set(
          new Float32Array(bytes, 4 * REGISTER_WORDS * row, BOUNDARY_STATE_SIZE),
          this.starts[first + row],
        );
    });
  }
}
