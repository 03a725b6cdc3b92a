import { readFile, stat } from "node:fs/promises";
import { InputError } from "../../common/errors.ts";
import { decodeText } from "../../common/text.ts";

const MAX_TEXT_BYTES = 256 * 2 ** 20;

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file. Check the path.",
  ENOTDIR: "there is no such file. Check the path.",
  EISDIR: "it is a folder. Name a file in it.",
  EACCES: "permission is denied. Make the file readable.",
  EPERM: "permission is denied. Make the file readable.",
};

/** Explains an error of the file system; any other error is returned as it is. */
export function readFailure(path: string, error: unknown): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === undefined) return error;
  return new InputError(`Cannot read ${path}: ${REASONS[code] ?? message}`, { cause: error });
}

export async function readTextFile(path: string): Promise<string> {
  try {
    if ((await stat(path)).size > MAX_TEXT_BYTES) {
      throw new InputError(`Cannot read ${path}: it is over 256 MiB. Check that it is the file you mean.`);
    }
    return decodeText(await readFile(path));
  } catch (error) {
    throw readFailure(path, error);
  }
}
