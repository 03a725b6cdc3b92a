import type { EarlierState } from "../../case/initial/earlier-state.ts";
import type { Case } from "../../case/parse/schema.ts";
import { InputError } from "../../common/errors.ts";
import { quote } from "../../common/suggest.ts";
import { readVtu } from "../../output/vtu-reader.ts";
import type { Host } from "../host.ts";
import type { GivenFiles } from "./case-input.ts";

export async function readEarlier(file: string, bytes: Uint8Array): Promise<EarlierState> {
  const read = async (start: number, length: number) => new Uint8Array(bytes.subarray(start, start + length));
  return { file, ...(await readVtu({ name: file, size: bytes.length, read })) };
}

/** The state that a case's `initial.from` names, among the caller's files or else the host's. */
export async function earlierState(
  host: Pick<Host, "readEarlierRun">,
  { initial, source }: Case,
  files: GivenFiles = {},
): Promise<EarlierState | undefined> {
  const file = initial?.from;
  if (file === undefined) return undefined;
  try {
    const bytes = Object.hasOwn(files, file) && files[file];
    if (bytes instanceof Uint8Array) return await readEarlier(file, bytes);
    if (host.readEarlierRun) return await host.readEarlierRun(file);
    throw new InputError(
      `teno-webgpu/core reads no files, so not ${quote(file)}. Give a snapshot's bytes in the option files.`,
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${source}: initial.from: ${error.message}`, { cause: error });
  }
}
