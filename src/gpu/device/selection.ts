import { BLOCK, type Kernel } from "../../../shaders/lib/bindings.wgsl.ts";
import { GATHER_KERNEL, SCATTER_KERNEL } from "../../../shaders/lib/gather.wgsl.ts";
import { TEXEL_BYTES, wholeBlocks } from "../tables/interleave.ts";
import type { Dispatch, GpuContext } from "./context.ts";
import type { Table } from "./resources.ts";

export interface Texel {
  table: Table;
  index: number;
}

/** One dispatch for each table, which copies between its texels and their rows in `dense`. */
function bindCopies(context: GpuContext, kernel: Kernel, texels: Texel[], dense: GPUBuffer): Dispatch[] {
  const linksByTable = new Map<Table, number[]>(texels.map(({ table }) => [table, []]));
  for (const [row, { table, index }] of texels.entries()) linksByTable.get(table)?.push(index, row);
  return [...linksByTable].map(([table, pairs]) => {
    const count = pairs.length / 2;
    const links = context.resources.filledBuffer(Uint32Array.from(pairs));
    const bound = { range: context.range(0, count), table, links, dense };
    return context.bind(kernel, bound, [wholeBlocks(count) / BLOCK, 1]);
  });
}

/** A buffer with a row for each of `texels`, and the dispatches that fill it. */
export function bindGather(context: GpuContext, texels: Texel[]): { dense: GPUBuffer; gathers: Dispatch[] } {
  const dense = context.resources.buffer(texels.length * TEXEL_BYTES);
  return { dense, gathers: bindCopies(context, GATHER_KERNEL, texels, dense) };
}

export function bindScatter(context: GpuContext, texels: Texel[], dense: GPUBuffer): Dispatch[] {
  return bindCopies(context, SCATTER_KERNEL, texels, dense);
}

/** The texels of one row of a table whose rows are `length` long. */
export const rowTexels = (table: Table, row: number, length: number): Texel[] =>
  Array.from({ length }, (_, texel) => ({ table, index: row * length + texel }));

/** Scattered texels of several tables, which the host can read in one piece, again and again. */
export class Selection {
  private readonly context: GpuContext;
  private readonly dense: GPUBuffer;
  private readonly readback: GPUBuffer;
  private readonly gathers: Dispatch[];

  constructor(context: GpuContext, texels: Texel[]) {
    this.context = context;
    ({ dense: this.dense, gathers: this.gathers } = bindGather(context, texels));
    this.readback = context.resources.readback(this.dense.size);
  }

  read<T>(use: (bytes: ArrayBuffer) => T): Promise<T> {
    this.context.enqueue(this.gathers);
    return this.context.read(this.dense, this.readback, use);
  }
}

/** Scattered texels of several tables, which the host can write in one piece, again and again. */
export class Destination {
  private readonly context: GpuContext;
  private readonly dense: GPUBuffer;
  private readonly scatters: Dispatch[];

  constructor(context: GpuContext, texels: Texel[]) {
    this.context = context;
    this.dense = context.resources.buffer(texels.length * TEXEL_BYTES);
    this.scatters = bindScatter(context, texels, this.dense);
  }

  write(words: Uint32Array): void {
    this.context.submit();
    this.context.resources.write(this.dense, 0, words);
    this.context.enqueue(this.scatters);
  }
}
