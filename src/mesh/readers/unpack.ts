import { InputError } from "../../common/errors.ts";
import { formatBytes } from "../../common/format.ts";
import { MAX_HELD_BYTES, MAX_PACKING, maxUnpacked } from "../limits.ts";
import type { ByteSource } from "./byte-source.ts";
import { bytesSource } from "./mesh-files.ts";

/** Enough to tell any format, and an OpenFOAM file past its banner. */
const HEAD_BYTES = 4096;
/** Deflate expands a piece by at most 1032 times, so this bounds what is held at once. */
const PACKED_PIECE_BYTES = 1 << 14;
/** The start of a file may pack far better than the whole, as the coordinates of a lattice do. */
const HEAD_START_BYTES = 240e6;

/** A file's bytes from its start, and its first ones as Latin-1 letters. */
export interface OpenedFile {
  source: ByteSource;
  head: string;
}

/** The content of a file that may be compressed with gzip. */
export async function unpacked(source: ByteSource, file: string): Promise<OpenedFile> {
  const opened = withHead(source);
  return opened.head.startsWith("\x1f\x8b") ? withHead(await gunzip(opened.source, file)) : opened;
}

function withHead(source: ByteSource): OpenedFile {
  const bytes = new Uint8Array(HEAD_BYTES);
  let length = 0;
  for (let count = 1; count > 0 && length < HEAD_BYTES; length += count)
    count = source.read(bytes.subarray(length));
  const start = bytesSource(bytes.subarray(0, length));
  return {
    source: { ...source, read: (target) => start.read(target) || source.read(target) },
    head: Reflect.apply(String.fromCharCode, undefined, bytes.subarray(0, length)),
  };
}

async function gunzip(packed: ByteSource, file: string): Promise<ByteSource> {
  const { Inflate } = await import("pako");
  const inflater = new Inflate({ chunkSize: 1 << 14 });
  const input = new Uint8Array(PACKED_PIECE_BYTES);
  const pieces: ByteSource[] = [];
  let [taken, given] = [0, 0];
  inflater.onData = (piece) => {
    pieces.push(bytesSource(piece));
    given += piece.length;
  };
  const inflateMore = (): void => {
    const count = packed.read(input);
    taken += count;
    inflater.push(input.subarray(0, count), count === 0);
    if (inflater.err) {
      const symptom = count === 0 ? "truncated" : `damaged (${inflater.msg})`;
      throw new InputError(`${file}: the compressed data is ${symptom}. Copy or export the file again.`);
    }
    if (given > Math.min(maxUnpacked(packed.size), maxUnpacked(taken) + HEAD_START_BYTES)) {
      throw new InputError(
        `${file}: it unpacks to over ${MAX_PACKING} times its size, which is the limit. If it is a mesh, unpack it first.`,
      );
    }
  };
  return {
    size: maxUnpacked(packed.size),
    read(target) {
      while (pieces.length > 0 || !inflater.ended) {
        if (pieces.length === 0) inflateMore();
        const count = pieces[0]?.read(target) ?? 0;
        if (count > 0) return count;
        pieces.shift();
      }
      return 0;
    },
  };
}

/** The same bytes at any position. Those of a pipe or a compressed file are gathered in memory. */
export function seekable(source: ByteSource, file: string): Required<ByteSource> {
  if (source.readAt) return { ...source, readAt: source.readAt };
  let bytes = new Uint8Array(1 << 16);
  let length = 0;
  for (let count = 1; count > 0; length += count) {
    if (length >= MAX_HELD_BYTES) {
      throw new InputError(
        `${file}: a compressed or piped CGNS file may hold ${formatBytes(MAX_HELD_BYTES)}, and this holds more. Unpack it to a file first.`,
      );
    }
    if (length === bytes.length) {
      const larger = new Uint8Array(Math.min(2 * length, MAX_HELD_BYTES));
      larger.set(bytes);
      bytes = larger;
    }
    count = source.read(bytes.subarray(length));
  }
  return bytesSource(bytes.subarray(0, length));
}
