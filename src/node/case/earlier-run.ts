import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { EarlierState } from "../../case/initial/earlier-state.ts";
import { InputError } from "../../common/errors.ts";
import { openRunFolder } from "../plot/run-folder.ts";
import { CHECKPOINT_FILE, SUMMARY_FILE } from "../run/file-names.ts";

/** The last snapshot of a run, or the one that the path names. A checkpoint would not do, since it has no mesh. */
export async function readEarlierRun(path: string): Promise<EarlierState> {
  const folder = basename(path) === CHECKPOINT_FILE ? dirname(path) : path;
  if (existsSync(join(folder, CHECKPOINT_FILE)) && !existsSync(join(folder, SUMMARY_FILE))) {
    throw new InputError(
      `the run in ${folder} is under way or was killed, so no snapshot holds its last state. ` +
        "Let it end, or run it with --resume --steps 0; or name one of its .vtu files.",
    );
  }
  const { file, snapshot } = await (await openRunFolder(folder)).snapshot();
  return { file, ...snapshot };
}
