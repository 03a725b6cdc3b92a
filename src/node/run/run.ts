import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { CaseInput } from "../../case/parse/schema.ts";
import { InputError } from "../../common/errors.ts";
import { rethrowForLibrary, rewordForLibrary } from "../../common/library-terms.ts";
import { checkOptions, RUN_OPTIONS, type RunOptions } from "../../simulation/options.ts";
import type { Summary } from "../../simulation/results/summary.ts";
import type { OpenedCase } from "../../simulation/setup/case-input.ts";
import { prepareWithOptions } from "../../simulation/setup/set-up.ts";
import { requireAnEnd, runLength } from "../../simulation/stepping/run-length.ts";
import { loadCase, openCase } from "../case/case-file.ts";
import { NODE_HOST } from "../host.ts";
import { detectLaunch } from "../mpi/launch.ts";
import { CHECKPOINT_FILE, RESOLVED_FILE } from "./file-names.ts";
import { OutputFolder } from "./folder.ts";
import { Inputs } from "./inputs.ts";
import { Job, type JobOptions, type Outcome } from "./job.ts";
import { rangesCarried, resumedCase, standInForEarlierRun } from "./resumed-case.ts";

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
  const { summary, interruption } = await runToOutcome(input, options, { reword: rewordForLibrary }).catch(
    rethrowForLibrary,
  );
  if (interruption) throw interruption.error;
  return summary;
}

/** Undefined if the input is the folder of a run that is to go on. A folder may also bear the name of its case. */
async function openUnlessRun(
  input: string | CaseInput,
  { resume, out }: RunOptions,
): Promise<OpenedCase | undefined> {
  if (typeof input !== "string" || !existsSync(join(input, CHECKPOINT_FILE))) return openCase(input);
  if (resume && out === undefined) return undefined;
  return openCase(input).catch(() => {
    if (resume && resolve(out as string) === resolve(input)) return undefined;
    throw new InputError(
      `${input} is the folder of a run. Go on with it by --resume with no --out, or repeat it from ${join(input, RESOLVED_FILE)}.`,
    );
  });
}

/** `run` for a caller that wants the summary of a failed or aborted run too. */
export async function runToOutcome(
  input: string | CaseInput,
  options: RunOptions,
  hooks: Pick<JobOptions, "onStart" | "openBackend" | "reword"> = {},
): Promise<Outcome> {
  const began = performance.now();
  checkOptions(options, RUN_OPTIONS);
  options.signal?.throwIfAborted();
  const opened = await openUnlessRun(input, options);
  const name = options.out ?? (opened ? join("out", opened.name) : (input as string));
  const fresh = options.resume ? undefined : await loadCase(input, options);
  const folder = await OutputFolder.claim(name);
  try {
    const earlier = await folder.admit(options, fresh?.output.surface);
    const checked = earlier
      ? resumedCase(opened, earlier, name, options)
      : (fresh ?? (await loadCase(input, options)));
    folder.expectSurfaces(checked.output.surface);
    const initial = options.initial ?? (earlier && standInForEarlierRun(earlier, checked, name));
    const inputs = new Inputs();
    const prepared = await prepareWithOptions(
      { ...NODE_HOST, ...inputs.readers },
      checked,
      // Ranks may be on many machines, so this one's memory is no bound on their case.
      { ...options, initial, isSpread: !!hooks.openBackend },
      earlier && rangesCarried(earlier, checked),
    );
    if (options.steps === undefined) requireAnEnd(checked, runLength(prepared).steps);
    return await new Job(prepared, folder, inputs, { ...options, ...hooks }).run(earlier, began);
  } finally {
    await folder.release();
  }
}
