import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { equationsOf } from "../../case/parse/equations-section.ts";
import { assignmentsOf } from "../../case/parse/overrides.ts";
import { withCopies } from "../../case/parse/record-section.ts";
import type { Case } from "../../case/parse/schema.ts";
import { carriedKeys } from "../../case/prepare/prepare.ts";
import { toFields } from "../../case/prepare/units.ts";
import { rangeOf } from "../../common/algebra.ts";
import { InputError } from "../../common/errors.ts";
import type { CellFields } from "../../output/vtu.ts";
import type { Fields } from "../../physics/index.ts";
import type { RunOptions } from "../../simulation/options.ts";
import type { Checkpoint } from "../../simulation/results/checkpoint.ts";
import { documentOfRecord, keptOverrides, type RunRecord } from "../../simulation/results/run-record.ts";
import { type OpenedCase, readDraft } from "../../simulation/setup/case-input.ts";
import { filesBeside } from "../case/disk-files.ts";

/** The case of a run that goes on: the one that is `opened`, or else the checkpoint's; with the overrides that it has had. */
export function resumedCase(
  opened: OpenedCase | undefined,
  { case: record }: Checkpoint,
  folder: string,
  options: RunOptions,
): Case {
  const added = assignmentsOf(options.set);
  const set = record ? keptOverrides(record, added) : added;
  const { draft, faults } = readDraft(opened ?? caseOfRecord(record, folder, options), { ...options, set });
  faults.throwIfAny();
  const kept = set.slice(0, set.length - added.length);
  if (opened && kept.length > 0) draft.notices = [`The run keeps its earlier overrides: ${kept.join(", ")}.`];
  const copyOf = (path?: string): string | undefined =>
    path && existsSync(join(folder, path)) ? resolve(folder, path) : undefined;
  const isNamedAnew = added.some((assignment) => /^\s*mesh\.file\s*=/.test(assignment));
  const { file } = draft.mesh;
  if (file !== undefined)
    draft.mesh.file =
      (!isNamedAnew && !(opened && existsSync(file)) && copyOf(record?.mesh)) || resolve(file);
  if (draft.initial?.from !== undefined) draft.initial.from = copyOf(record?.from) ?? draft.initial.from;
  return draft;
}

function caseOfRecord(record: RunRecord | undefined, folder: string, options: RunOptions): OpenedCase {
  if (!record) {
    throw new InputError(
      `The checkpoint in ${folder} does not hold its case. Name that, with its --set options: teno run CASE --out ${folder} --resume.`,
    );
  }
  const lacking = record.given.find((option) => !options[option]);
  if (lacking)
    throw new InputError(
      `A script gave the run in ${folder} its ${lacking}. Resume it with the same option ${lacking}.`,
    );
  const copies = Object.entries(record.tables).map(([name, path]) => [name, resolve(folder, path)]);
  const files = withCopies(filesBeside("."), Object.fromEntries(copies));
  return { name: record.name, source: folder, notices: [], document: documentOfRecord(record), files };
}

function fieldsOf({ mesh, scales, state }: Checkpoint, checked: Case): Fields | undefined {
  const equations = equationsOf(checked, mesh.dimension);
  return state.length === mesh.cells * equations.variableCount
    ? (toFields({ equations, scales }, state) as Fields)
    : undefined;
}

/** The checkpoint's state stands in for an `initial.from` that is gone or is this run. */
export function standInForEarlierRun(
  checkpoint: Checkpoint,
  checked: Case,
  folder: string,
): Fields | undefined {
  const from = checked.initial?.from;
  const isAtHand = from === undefined || (existsSync(from) && resolve(from) !== resolve(folder));
  return isAtHand ? undefined : fieldsOf(checkpoint, checked);
}

/** The flow still holds what it was given before the case changed. A checkpoint that does not say so shows it in its state. */
export function rangesCarried(checkpoint: Checkpoint, checked: Case): Record<string, number[]> {
  const keys = carriedKeys(equationsOf(checked, checkpoint.mesh.dimension));
  const fields = !checkpoint.ranges && keys.length > 0 && fieldsOf(checkpoint, checked);
  const ranges = keys.map((key) => [
    key,
    fields ? rangeOf((fields as CellFields)[key]) : checkpoint.ranges?.[key],
  ]);
  return Object.fromEntries(ranges.filter(([, range]) => range));
}
