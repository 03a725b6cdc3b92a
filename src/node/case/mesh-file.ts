import { closeSync, fstatSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import type { ByteSource } from "../../mesh/readers/byte-source.ts";
import { openMesh } from "../../mesh/readers/open.ts";
import type { FileMesh } from "../../mesh/source-location.ts";
import { readFailure } from "../files/text-file.ts";

/** Node reads at most 2 GiB in one call. */
const PIECE_BYTES = 1 << 30;

/** Reads a mesh file or an OpenFOAM folder a piece at a time, so it may be of any size. */
export async function readMeshFile(path: string, onOpen?: (file: string) => void): Promise<FileMesh> {
  const descriptors: number[] = [];
  const open = (file: string): ByteSource =>
    explained(file, () => {
      const descriptor = openSync(file, "r");
      descriptors.push(descriptor);
      onOpen?.(file);
      const status = fstatSync(descriptor);
      const readAt = (target: Uint8Array, position: number | null): number =>
        explained(file, () =>
          readSync(descriptor, target, 0, Math.min(target.length, PIECE_BYTES), position),
        );
      const read = (target: Uint8Array): number => readAt(target, null);
      return status.isFile() ? { size: status.size, read, readAt } : { size: Infinity, read };
    });
  try {
    return await openMesh({ open, list }, path);
  } finally {
    for (const descriptor of descriptors) closeSync(descriptor);
  }
}

function list(path: string): string[] | undefined {
  try {
    if (!statSync(path).isDirectory()) return undefined;
  } catch {
    // The attempt to open it will say what is wrong.
    return undefined;
  }
  return explained(path, () => readdirSync(path));
}

function explained<Result>(path: string, access: () => Result): Result {
  try {
    return access();
  } catch (error) {
    throw readFailure(path, error);
  }
}
