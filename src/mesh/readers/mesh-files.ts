import { InputError } from "../../common/errors.ts";
import type { ByteSource } from "./byte-source.ts";

/** Where meshes are read from: a disk, or the files that a page was given. Paths are joined with "/". */
export interface MeshFiles {
  /** Throws an `InputError` if there is no such file. The caller closes it, once the mesh is read. */
  open(path: string): ByteSource;
  /** The names in a folder, or undefined if the path is no folder. */
  list(path: string): string[] | undefined;
}

export function bytesSource(bytes: Uint8Array): Required<ByteSource> {
  let next = 0;
  const readAt = (target: Uint8Array, position: number): number => {
    const piece = bytes.subarray(position, position + target.length);
    target.set(piece);
    return piece.length;
  };
  return {
    size: bytes.length,
    readAt,
    read(target) {
      const count = readAt(target, next);
      next += count;
      return count;
    },
  };
}

/** Files held in memory, by path. */
export function filesInMemory(contents: ReadonlyMap<string, Uint8Array>): MeshFiles {
  return {
    open(path) {
      const bytes = contents.get(path);
      if (bytes) return bytesSource(bytes);
      throw new InputError(`Cannot read ${path}: there is no such file. Check the path.`);
    },
    list(path) {
      const prefix = path === "." ? "" : `${path}/`;
      const inside = [...contents.keys()].filter((other) => other.startsWith(prefix));
      return inside.length > 0
        ? [...new Set(inside.map((other) => other.slice(prefix.length).split("/")[0]))]
        : undefined;
    },
  };
}
