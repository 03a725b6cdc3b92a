import { InputError } from "../common/errors.ts";

/** The most cells that a mesh may have. It keeps every index into a mesh's arrays within 32 bits. */
export const MAX_CELLS = 50_000_000;

/** The most nodes that a file may list, high-order and unused ones included. */
export const MAX_NODES = 500_000_000;

export function checkCellCount(count: number, where: string): void {
  if (count <= MAX_CELLS) return;
  throw new InputError(
    `${where}: ${count.toLocaleString("en")} cells are more than the limit of ` +
      `${MAX_CELLS.toLocaleString("en")}. Use a coarser mesh.`,
  );
}
