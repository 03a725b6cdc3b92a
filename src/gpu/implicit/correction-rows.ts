import type { Kernel } from "../../../shaders/lib/bindings.wgsl.ts";
import { GATHER_KERNEL, SCATTER_KERNEL } from "../../../shaders/lib/gather.wgsl.ts";
import { BLOCK, stateTexels } from "../../engine/layout/record-layout.ts";
import type { Dispatch } from "../device/context.ts";
import { TEXEL_BYTES, wholeBlocks } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";

/** Copies between some cells' corrections and a dense buffer. They lie in no table, so a `Selection` cannot take them. */
function bindCopy(
  { problem, context }: Workspace,
  kernel: Kernel,
  table: GPUBuffer,
  localIndices: Int32Array,
): { dense: GPUBuffer; dispatch: Dispatch } {
  const texels = stateTexels(problem);
  const count = localIndices.length * texels;
  const links = new Uint32Array(2 * count);
  for (let row = 0; row < count; row++)
    links.set([localIndices[Math.floor(row / texels)] * texels + (row % texels), row], 2 * row);
  const dense = context.resources.buffer(count * TEXEL_BYTES);
  const bound = {
    range: context.range(0, count),
    links: context.resources.filledBuffer(links),
    table,
    dense,
  };
  const onBuffer: Kernel = {
    ...kernel,
    bindings: { ...kernel.bindings, table: "both" },
    code: `// The table is a buffer.${kernel.code}`,
  };
  return { dense, dispatch: context.bind(onBuffer, bound, [wholeBlocks(count) / BLOCK, 1]) };
}

/** Lets the host read the corrections of some cells and write those of others, again and again. */
export function correctionRows(
  workspace: Workspace,
  corrections: GPUBuffer,
  outgoing: Int32Array,
  incoming: Int32Array,
): { pack(): Promise<Uint8Array>; unpack(bytes: Uint8Array): void } {
  const { context } = workspace;
  const gather = bindCopy(workspace, GATHER_KERNEL, corrections, outgoing);
  const scatter = bindCopy(workspace, SCATTER_KERNEL, corrections, incoming);
  const readback = context.resources.readback(gather.dense.size);
  return {
    pack() {
      context.enqueue([gather.dispatch]);
      return context.read(gather.dense, readback, (bytes) => new Uint8Array(bytes).slice());
    },
    unpack({ buffer, byteOffset, length }) {
      context.submit();
      context.resources.write(scatter.dense, 0, new Uint32Array(buffer, byteOffset, length / 4));
      context.enqueue([scatter.dispatch]);
    },
  };
}
