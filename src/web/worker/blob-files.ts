import { InputError } from "../../common/errors.ts";
import type { ByteSource } from "../../mesh/readers/byte-source.ts";
import { filesInMemory, type MeshFiles } from "../../mesh/readers/mesh-files.ts";
import { tidyPath } from "../protocol.ts";

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** Each read is a call to another process, so small ones are served from a piece of this size. */
const PIECE_BYTES = 1 << 20;

function blobSource(blob: Blob, path: string): Required<ByteSource> {
  let [piece, start, next] = [new Uint8Array(0), 0, 0];
  const readAt = (target: Uint8Array, position: number): number => {
    if (position < start || Math.min(position + target.length, blob.size) > start + piece.length) {
      const part = blob.slice(position, position + Math.max(target.length, PIECE_BYTES));
      try {
        [piece, start] = [new Uint8Array(new FileReaderSync().readAsArrayBuffer(part)), position];
      } catch (cause) {
        if (!(cause instanceof DOMException)) throw cause;
        throw new InputError(`Cannot read ${path}: it has changed or gone. Drop it on the page again.`, {
          cause,
        });
      }
    }
    const bytes = piece.subarray(position - start, position - start + target.length);
    target.set(bytes);
    return bytes.length;
  };
  const read = (target: Uint8Array): number => {
    const count = readAt(target, next);
    next += count;
    return count;
  };
  return { size: blob.size, read, readAt };
}

/** The files that the page was given. A dropped file has lost its folder, so the end of a path is enough to find it. */
export function blobFiles(blobs: ReadonlyMap<string, Blob>): MeshFiles {
  const { list } = filesInMemory(new Map([...blobs.keys()].map((path) => [path, new Uint8Array(0)])));
  const known = (path: string): string => {
    const endings = tidyPath(path)
      .split("/")
      .map((_, first, steps) => steps.slice(first).join("/"));
    return endings.find((ending) => blobs.has(ending) || list(ending)) ?? path;
  };
  return {
    list: (path) => list(known(path)),
    open(path) {
      const blob = blobs.get(known(path));
      if (blob) return blobSource(blob, path);
      throw new InputError(`Cannot read ${path}: the page has no such file. Drop it on the page.`);
    },
  };
}
