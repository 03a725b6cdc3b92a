import { createHash } from "node:crypto";
import { type FileHandle, open } from "node:fs/promises";
import { InputError } from "../../common/errors.ts";
import {
  type Checkpoint,
  checkpointPieces,
  HEADER,
  MAGIC,
  PREFIX_BYTES,
  piecesOf,
  VERSION,
} from "../../simulation/results/checkpoint.ts";
import { writeFileAtomic } from "../files/atomic-file.ts";
import { readFailure } from "../files/text-file.ts";

const DIGEST_BYTES = 32;

export function writeCheckpoint(path: string, checkpoint: Checkpoint): Promise<void> {
  return writeFileAtomic(path, checkpointChunks(checkpoint));
}

function* checkpointChunks(checkpoint: Checkpoint): Iterable<Uint8Array> {
  const hash = createHash("sha256");
  for (const piece of checkpointPieces(checkpoint)) {
    hash.update(piece);
    yield piece;
  }
  yield hash.digest();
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
  if (version < 1 || version > VERSION) {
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
    const header = HEADER.parse(JSON.parse(text.toString()));
    if (header.averageFrom === undefined) return { ...header, state };
    // The time sums take twice the room of the state.
    return { ...header, state: state.subarray(0, state.length / 3), sums: state.subarray(state.length / 3) };
  } catch {
    throw damaged(path, "its header is not valid");
  }
}
