import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { equationsOf } from "../../case/parse/equations-section.ts";
import type { Case, CaseInput } from "../../case/parse/schema.ts";
import { toFields } from "../../case/prepare/units.ts";
import { InputError } from "../../common/errors.ts";
import type { Fields } from "../../physics/index.ts";
import { checkOptions, RUN_OPTIONS, type RunOptions } from "../../simulation/options.ts";
import type { Summary } from "../../simulation/results/summary.ts";
import { prepareWithOptions } from "../../simulation/setup/set-up.ts";
import { loadCase, prepareCase } from "../case/case-file.ts";
import { NODE_HOST } from "../host.ts";
import { detectLaunch } from "../mpi/launch.ts";
import { readCheckpoint } from "./checkpoint-file.ts";
import { CHECKPOINT_FILE, surfaceFiles } from "./file-names.ts";
import { OutputFolder } from "./folder.ts";
import { Job, type JobOptions, type Outcome } from "./job.ts";

/**
 * Runs a shipped case by its name, a case file, or an object with a case file's keys, and writes the
 * outputs. An abort leaves a checkpoint and the usual outputs, and then rejects with the signal's reason.
 */
export async function run(input: string | CaseInput, options: RunOptions = {}): Promise<Summary> {
  if (detectLaunch()) {
    throw new InputError(
      "A launcher started this script as one of several ranks, and each would write the same files. " +
        "Launch teno run to spread one case over them, or set TENO_MPI=off and give each rank its own out.",
    );
  }
  const { summary, interruption } = await runToOutcome(input, options);
  if (interruption) throw interruption.error;
  return summary;
}

export function defaultFolder(caseName: string): string {
  return join("out", caseName);
}

/** The checkpoint is all that a resume needs, so its state stands in for an `initial.from` that is gone or is this run. */
async function standInForEarlierRun(checked: Case, folder: OutputFolder): Promise<Fields | undefined> {
  const [from, path] = [checked.initial?.from, folder.path(CHECKPOINT_FILE)];
  if (from === undefined || (existsSync(from) && resolve(from) !== resolve(path, ".."))) return undefined;
  const { mesh, scales, state } = await readCheckpoint(path);
  const equations = equationsOf(checked, mesh.dimension);
  return state.length === mesh.cells * equations.variableCount
    ? (toFields({ equations, scales }, state) as Fields)
    : undefined;
}

/** `run` for a caller that wants the summary of a failed or aborted run too. */
export async function runToOutcome(
  input: string | CaseInput,
  options: RunOptions,
  hooks: Pick<JobOptions, "onStart" | "openBackend"> = {},
): Promise<Outcome> {
  const began = performance.now();
  checkOptions(options, RUN_OPTIONS);
  options.signal?.throwIfAborted();
  const checked = await loadCase(input, options);
  const surfaces = surfaceFiles(checked.output.surface).values();
  const folder = await OutputFolder.claim(options.out ?? defaultFolder(checked.name), surfaces);
  try {
    const resuming = await folder.admit(options);
    // Ranks may be on many machines, so this one's memory is no bound on their case.
    const initial = options.initial ?? (resuming ? await standInForEarlierRun(checked, folder) : undefined);
    const prepared = await (hooks.openBackend
      ? prepareCase(checked, { initial })
      : prepareWithOptions(NODE_HOST, checked, { ...options, initial }));
    return await new Job(prepared, folder, { ...options, ...hooks }).run(resuming, began);
  } finally {
    await folder.release();
  }
}
