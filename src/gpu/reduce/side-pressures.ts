import { BLOCK } from "../../../shaders/lib/bindings.wgsl.ts";
import { sidePressuresKernel } from "../../../shaders/reduce/side-pressures.wgsl.ts";
import { sideWeights } from "../../engine/measure/measure.ts";
import type { Dispatch, GpuContext } from "../device/context.ts";
import { bindGather, type Texel } from "../device/selection.ts";
import { wholeBlocks } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";

/** Where the states at a side's Gauss points are. */
export function sideTexels({ chunks }: Workspace, side: number): Texel[] {
  const table = chunks.sideTables[chunks.tablesOf(side)].points;
  return chunks.pointTexels(side).map((index) => ({ table, index }));
}

/** The mean pressures on fixed sides, from the latest face values. The host reads one word for each. */
export class SidePressures {
  private readonly context: GpuContext;
  private readonly count: number;
  private readonly means: GPUBuffer;
  private readonly readback: GPUBuffer;
  private readonly dispatches: Dispatch[];

  constructor(workspace: Workspace, sides: Int32Array) {
    const { problem, context, pointsPerSide } = workspace;
    const { resources } = context;
    const weightsOf = sideWeights(problem);
    const weights = new Float32Array(sides.length * pointsPerSide);
    for (const [row, side] of sides.entries()) weights.set(weightsOf(side), row * pointsPerSide);
    const { dense, gathers } = bindGather(
      context,
      [...sides].flatMap((side) => sideTexels(workspace, side)),
    );
    this.context = context;
    this.count = sides.length;
    this.means = resources.buffer(4 * sides.length);
    this.readback = resources.readback(this.means.size);
    const bound = {
      range: context.range(0, sides.length),
      values: dense,
      weights: resources.filledBuffer(new Uint32Array(weights.buffer)),
      means: this.means,
    };
    const groups = wholeBlocks(sides.length) / BLOCK;
    this.dispatches = [
      ...gathers,
      context.bind(sidePressuresKernel(problem, pointsPerSide), bound, [groups, 1]),
    ];
  }

  read(): Promise<Float64Array> {
    this.context.enqueue(this.dispatches);
    return this.context.read(
      this.means,
      this.readback,
      (bytes) => new Float64Array(new Float32Array(bytes, 0, this.count)),
    );
  }
}
