import { join } from "node:path";
import type { CaseInput } from "../case/schema.ts";
import { loadCase } from "../platform/case-file.ts";
import { surfaceFiles } from "./file-names.ts";
import { OutputFolder } from "./folder.ts";
import { Job, type JobOptions, type Outcome } from "./job.ts";
import { checkOptions, RUN_RULES, type RunOptions } from "./options.ts";
import { prepareWithOptions } from "./set-up.ts";
import type { Summary } from "./summary.ts";

/**
 * Runs a shipped case by its name, a case file, or an object with a case file's keys, and writes the
 * outputs. An abort leaves a checkpoint and the usual outputs, and then rejects with the signal's reason.
 */
export async function run(input: string | CaseInput, options: RunOptions = {}): Promise<Summary> {
  const { summary, interruption } = await runToOutcome(input, options);
  if (interruption) throw interruption.error;
  return summary;
}

export function defaultFolder(caseName: string): string {
  return join("out", caseName);
}

/** `run` for a caller that wants the summary of a failed or aborted run too. */
export async function runToOutcome(
  input: string | CaseInput,
  options: RunOptions,
  onStart?: JobOptions["onStart"],
): Promise<Outcome> {
  const began = performance.now();
  checkOptions(options, RUN_RULES);
  options.signal?.throwIfAborted();
  const checked = await loadCase(input, options);
  const surfaces = surfaceFiles(checked.output.surface).values();
  const folder = await OutputFolder.claim(options.out ?? defaultFolder(checked.name), surfaces, options);
  try {
    const resuming = await folder.admit(options);
    const prepared = await prepareWithOptions(checked, options);
    return await new Job(prepared, folder, { ...options, onStart }).run(resuming, began);
  } finally {
    await folder.release();
  }
}
