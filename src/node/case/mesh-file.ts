import { readSync } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import type { FileMesh } from "../../mesh/blame.ts";
import { readMesh } from "../../mesh/readers/index.ts";
import { readFailure } from "../files/text-file.ts";

/** Reads a Gmsh, SU2 or Fluent mesh a piece at a time, so the file may be of any size. */
export async function readMeshFile(path: string): Promise<FileMesh> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(path);
    const { fd } = handle;
    const status = await handle.stat();
    return readMesh(
      { size: status.isFile() ? status.size : Infinity, read: (target) => readSync(fd, target) },
      path,
    );
  } catch (error) {
    throw readFailure(path, error);
  } finally {
    await handle?.close();
  }
}
