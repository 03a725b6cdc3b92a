import { existsSync, statSync } from "node:fs";
import { mkdir, open, rename, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, OutputError } from "../../common/errors.ts";

export type FileContent = string | Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

const REASONS: Record<string, string> = {
  ENOSPC: "the disk is full. Free some space.",
  EDQUOT: "the disk quota is used up. Free some space.",
  EFBIG: "the file is larger than the system allows. Raise the limit, or write to another disk.",
  EROFS: "the disk is read-only. Choose another folder.",
  EACCES: "permission is denied. Choose a folder that you may write to.",
  EPERM: "permission is denied, or another program holds the file open. Close it, or choose another folder.",
  EBUSY: "another program holds the file open. Close it.",
  ENOENT: "its folder does not exist. Create it, or choose another.",
  ENOTDIR: "part of that path is a file. Choose another folder.",
  EEXIST: "a file of that name is in the way. Choose another folder.",
  EISDIR: "a folder of that name is in the way. Move it.",
};

/** Explains an error of the file system; any other error is returned as it is. */
export function writeFailure(path: string, error: unknown): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  if (typeof code !== "string") return error;
  return new OutputError(`Cannot write ${path}: ${REASONS[code] ?? message}`, { cause: error });
}

/** A failure to write that lies with the path which the user gave, and not with the disk's room, is bad input. */
export function pathFailure(error: unknown): unknown {
  const { code = "" } = ((error as Error).cause ?? {}) as NodeJS.ErrnoException;
  return error instanceof OutputError && !["ENOSPC", "EDQUOT", "EFBIG"].includes(code)
    ? new InputError(error.message, { cause: error })
    : error;
}

/** Node's own recursive mkdir reports a read-only disk as a missing folder. */
export async function makeFolder(path: string): Promise<void> {
  if (!existsSync(dirname(path)) && dirname(path) !== path) await makeFolder(dirname(path));
  await mkdir(path).catch((error: NodeJS.ErrnoException) => {
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw error;
  });
}

/** For a file that an interrupted write left behind, the name that it was to get. */
export function targetOfPartial(name: string): string | undefined {
  return /^\.(.+)\.\d+\.partial$/.exec(name)?.[1];
}

/** Whatever happens, even a power cut, `path` afterwards holds its old content or all of the new. */
export async function writeFileAtomic(path: string, content: FileContent): Promise<void> {
  const partial = join(dirname(path), `.${basename(path)}.${process.pid}.partial`);
  try {
    const file = await open(partial, "w");
    try {
      await writeFile(file, content);
      await file.sync();
    } finally {
      await file.close();
    }
    await replace(partial, path);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => {});
    throw writeFailure(path, error);
  }
}

/** The same, making the file's folder if need be. */
export async function saveFile(path: string, content: FileContent): Promise<void> {
  await makeFolder(dirname(path)).catch((error) => {
    throw writeFailure(path, error);
  });
  await writeFileAtomic(path, content);
}

/** How Windows refuses a file that another program has open. */
export const isHeldOpen = (error: unknown): boolean =>
  ["EPERM", "EACCES", "EBUSY"].includes((error as NodeJS.ErrnoException | undefined)?.code ?? "");

/** Windows refuses to replace a file while a viewer or virus scanner has it open, which is mostly brief. */
async function replace(from: string, to: string): Promise<void> {
  for (let pause = 10; ; pause *= 2) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (process.platform !== "win32" || !isHeldOpen(error) || pause > 5000) throw error;
      await sleep(pause);
    }
  }
}
