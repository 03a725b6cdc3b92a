import { BLOCK } from "../../../shaders/lib/bindings.wgsl.ts";

export const TEXEL_BYTES = 16;

/** A dispatch has at most 65,535 workgroups along an axis. */
export const MAX_ITEMS = 65_535 * BLOCK;

/** How many items of this many texels fit in `bytes`, in whole blocks and at least one. */
export const itemsFitting = (bytes: number, texels: number): number =>
  BLOCK * Math.max(1, Math.floor(bytes / TEXEL_BYTES / texels / BLOCK));

export const wholeBlocks = (items: number): number => BLOCK * Math.ceil(items / BLOCK);

/** An item's first texel in a table of `texels` per item; the rest follow at steps of `width`. */
export const interleaved = (item: number, texels: number, width = BLOCK): number =>
  Math.floor(item / width) * width * texels + (item % width);

/** Copies one item's record into its place in an interleaved table. */
export function storeRecord(table: Uint32Array, item: number, record: Uint32Array, width = BLOCK): void {
  let at = 4 * interleaved(item, record.length / 4, width);
  for (let word = 0; word < record.length; word += 4, at += 4 * width) {
    table[at] = record[word];
    table[at + 1] = record[word + 1];
    table[at + 2] = record[word + 2];
    table[at + 3] = record[word + 3];
  }
}
