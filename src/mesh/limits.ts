import { InputError } from "../common/errors.ts";

/** The most cells that a mesh may have. It keeps every index into a mesh's arrays within 32 bits. */
export const MAX_CELLS = 50_000_000;

/** The most nodes that a file may list, high-order and unused ones included. */
const MAX_NODES = 500_000_000;

function checkLimit(count: number, limit: number, items: string, where: string): void {
  if (count <= limit) return;
  throw new InputError(
    `${where}: ${count.toLocaleString("en")} ${items} are more than the limit of ` +
      `${limit.toLocaleString("en")}. Use a coarser mesh.`,
  );
}

export function checkCellCount(count: number, where: string): void {
  checkLimit(count, MAX_CELLS, "cells", where);
}

export function checkNodeLimit(count: number, where: string): void {
  checkLimit(count, MAX_NODES, "nodes", where);
}

/** For formats that list faces, and may do so before they count cells. No cell has more than six. */
export function checkFaceCount(count: number, where: string): void {
  checkLimit(count, 6 * MAX_CELLS, "faces", where);
}

/** A compressed file may unpack to this many times its size. A lattice in HDF5 with shuffled bytes reaches about 50. */
export const MAX_PACKING = 100;

/** A small file may unpack to 16 MB more, however well it packs. */
export function maxUnpacked(packedBytes: number): number {
  return MAX_PACKING * packedBytes + 16e6;
}

/** The most bytes of a file that must be held whole: CGNS from a pipe or from gzip. */
export const MAX_HELD_BYTES = 2e9;

/** How deeply the dictionaries of an OpenFOAM file may nest. */
export const MAX_NESTING = 100;

/** On average over a file's faces. Its groups may overlap, but must not multiply a small file into a vast one. */
export const MAX_GROUPS_PER_FACE = 64;

export function tooManyGroups(file: string): InputError {
  return new InputError(
    `${file}: its faces are in over ${MAX_GROUPS_PER_FACE} groups each, which is the limit. Export it with fewer.`,
  );
}
