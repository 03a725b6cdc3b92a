import { withTaskAccess } from "../../../shaders/lib/active-blocks.wgsl.ts";
import type { Kernel } from "../../../shaders/lib/bindings.wgsl.ts";
import { sortKernel } from "../../../shaders/reconstruct/rough-blocks.wgsl.ts";
import type { Dispatch } from "../device/context.ts";
import type { Resource } from "../device/resources.ts";
import type { Workspace } from "../workspace.ts";
import type { ActiveBlocks, Launch } from "./active-blocks.ts";

export interface Pass {
  kernel: Kernel;
  /** Workgroups for each block: 1, or the number of faces. */
  across: number;
}

/** Runs passes on the smooth or the rough blocks alone, for adapters on which a workgroup that returns at once is not cheap. */
export class SortedBlocks {
  private readonly workspace: Workspace;
  private readonly activeBlocks: ActiveBlocks;
  private readonly sorted: GPUBuffer;
  private readonly arguments: GPUBuffer;

  /** The lists take turns with one buffer, for up to `mostBlocks`. */
  constructor(workspace: Workspace, activeBlocks: ActiveBlocks, mostBlocks: number) {
    this.workspace = workspace;
    this.activeBlocks = activeBlocks;
    this.sorted = workspace.context.resources.buffer(4 * mostBlocks);
    this.arguments = workspace.context.resources.buffer(24, GPUBufferUsage.INDIRECT);
  }

  bind(
    passes: Pass[],
    isRough: boolean,
    resources: Record<string, Resource>,
    { tasks, range, bytes }: Launch,
  ): Dispatch[] {
    const { context } = this.workspace;
    const { sorted, arguments: buffer } = this;
    const sort = this.activeBlocks.bindOnce(
      sortKernel(Number(isRough), Math.max(...passes.map(({ across }) => across))),
      { ...resources, sorted, arguments: buffer },
      { tasks, range: { ...range, first: 0, count: tasks.count } },
    );
    const bound = { ...resources, activity: sorted, range: context.range(range.first, range.count, range) };
    const dispatches = passes.map(({ kernel, across }) => {
      const listed = withTaskAccess(kernel, true);
      return {
        ...context.bind(listed, bound, [across, tasks.count], bytes),
        indirect: { buffer, offset: across > 1 ? 12 : 0 },
      };
    });
    return [sort, ...dispatches];
  }
}
