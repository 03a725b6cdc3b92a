import { BLOCK } from "../../shaders/bindings.wgsl.ts";
import { GATHER_KERNEL } from "../../shaders/gather.wgsl.ts";
import type { Dispatch, GpuContext } from "./context.ts";
import { TEXEL_BYTES, wholeBlocks } from "./interleave.ts";
import type { Table } from "./resources.ts";

export interface Texel {
  table: Table;
  index: number;
}

/** Scattered texels of several tables, which the host can read in one piece, again and again. */
export class Selection {
  private readonly context: GpuContext;
  private readonly dense: GPUBuffer;
  private readonly readback: GPUBuffer;
  private readonly gathers: Dispatch[];

  constructor(context: GpuContext, texels: Texel[]) {
    const { resources } = context;
    this.context = context;
    this.dense = resources.buffer(texels.length * TEXEL_BYTES);
    this.readback = resources.readback(this.dense.size);
    const linksByTable = new Map<Table, number[]>(texels.map(({ table }) => [table, []]));
    for (const [row, { table, index }] of texels.entries()) linksByTable.get(table)?.push(index, row);
    this.gathers = [...linksByTable].map(([table, pairs]) => {
      const count = pairs.length / 2;
      const links = resources.filledBuffer(Uint32Array.from(pairs));
      const bound = { range: context.range(0, count), table, links, dense: this.dense };
      return context.bind(GATHER_KERNEL, bound, [wholeBlocks(count) / BLOCK, 1]);
    });
  }

  read<T>(use: (bytes: ArrayBuffer) => T): Promise<T> {
    this.context.enqueue(this.gathers);
    return this.context.read(this.dense, this.readback, use);
  }
}
