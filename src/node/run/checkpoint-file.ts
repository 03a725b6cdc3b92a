import { createHash } from "node:crypto";
import { type FileHandle, open } from "node:fs/promises";
import { z } from "zod";
import { InputError } from "../../common/errors.ts";
import { writeFileAtomic } from "../files/atomic-file.ts";
import { readFailure } from "../files/text-file.ts";

// docs/checkpoints.md describes this format. Every version ever released must stay readable.
const MAGIC = "TENOCKPT";
const VERSION = 1;
const PREFIX_BYTES = 16;
const DIGEST_BYTES = 32;
const PIECE_BYTES = 1 << 24;

const count = z.int().nonnegative();
const scale = z.number().positive();

const HEADER = z.object({
  mesh: z.object({ dimension: count, cells: count, sha256: z.string() }),
  equations: z.looseObject({ type: z.string() }),
  scales: z.object({ length: scale, density: scale, velocity: scale }),
  step: count,
  time: z.number().nonnegative(),
  dt: z.number(),
  retries: count,
  residual: z.object({ last: z.number(), peak: z.number() }),
  /** The step of the history's last lasting row, or -1. */
  historyStep: z.int(),
  snapshots: z.array(z.object({ step: count, time: z.number() })),
});

export type Checkpoint = z.infer<typeof HEADER> & { state: Float64Array };

export function writeCheckpoint(path: string, checkpoint: Checkpoint): Promise<void> {
  return writeFileAtomic(path, checkpointChunks(checkpoint));
}

function* checkpointChunks({ state, ...header }: Checkpoint): Iterable<Uint8Array> {
  const text = JSON.stringify(HEADER.parse(header));
  const head = Buffer.alloc(PREFIX_BYTES + 8 * Math.ceil(text.length / 8), " ");
  head.write(MAGIC);
  head.writeUInt32LE(VERSION, 8);
  head.writeUInt32LE(head.length - PREFIX_BYTES, 12);
  head.write(text, PREFIX_BYTES);
  const hash = createHash("sha256");
  for (const piece of [head, ...piecesOf(state)]) {
    hash.update(piece);
    yield piece;
  }
  yield hash.digest();
}

/** Node reads and hashes at most 2 GiB in one call. */
function piecesOf({ buffer, byteOffset, byteLength }: Float64Array): Uint8Array[] {
  return Array.from({ length: Math.ceil(byteLength / PIECE_BYTES) }, (_, index) => {
    const start = index * PIECE_BYTES;
    return new Uint8Array(buffer, byteOffset + start, Math.min(PIECE_BYTES, byteLength - start));
  });
}

export async function readCheckpoint(path: string): Promise<Checkpoint> {
  let file: FileHandle | undefined;
  try {
    file = await open(path);
    return await parse(file, path);
  } catch (error) {
    throw readFailure(path, error);
  } finally {
    await file?.close();
  }
}

export function damaged(path: string, symptom: string): InputError {
  return new InputError(
    `The checkpoint ${path} is damaged: ${symptom}. Restore a copy of it, or start again with --overwrite.`,
  );
}

async function parse(file: FileHandle, path: string): Promise<Checkpoint> {
  const hash = createHash("sha256");
  const fill = async <Bytes extends Uint8Array>(bytes: Bytes): Promise<Bytes> => {
    for (let at = 0; at < bytes.length; ) {
      const { bytesRead } = await file.read(bytes, at, bytes.length - at, null);
      if (bytesRead === 0) throw damaged(path, "it is cut short");
      at += bytesRead;
    }
    return bytes;
  };
  const prefix = await fill(Buffer.alloc(PREFIX_BYTES));
  if (prefix.toString("latin1", 0, 8) !== MAGIC)
    throw damaged(path, "it does not begin as a checkpoint does");
  const [version, headerBytes] = [prefix.readUInt32LE(8), prefix.readUInt32LE(12)];
  if (version !== VERSION) {
    throw new InputError(
      `The checkpoint ${path} has format version ${version}, and this teno reads up to ${VERSION}. ` +
        "Update teno-webgpu; if no newer one wrote the file, it is damaged.",
    );
  }
  const stateBytes = (await file.stat()).size - PREFIX_BYTES - headerBytes - DIGEST_BYTES;
  if (stateBytes < 0 || stateBytes % 8 !== 0) throw damaged(path, "it is cut short, or its length is wrong");
  const text = await fill(Buffer.alloc(headerBytes));
  hash.update(prefix).update(text);
  const state = new Float64Array(stateBytes / 8);
  for (const piece of piecesOf(state)) hash.update(await fill(piece));
  if (!hash.digest().equals(await fill(Buffer.alloc(DIGEST_BYTES)))) {
    throw damaged(path, "its checksum does not match");
  }
  try {
    return { ...HEADER.parse(JSON.parse(text.toString())), state };
  } catch {
    throw damaged(path, "its header is not valid");
  }
}
