import * as z from "zod";
import type { CaseFiles } from "./case-tables.ts";
import type { Faults } from "./faults.ts";

/** The `[record]` of a resolved.toml: what its keys alone do not say of a run. */
export const RECORD_SECTION = z.object({
  version: z.string(),
  /** The library's options that took the place of sections. */
  given: z.array(z.enum(["mesh", "initial"])).default([]),
  /** The copy of each table, by its name in the expressions. */
  tables: z.record(z.string(), z.string()).default({}),
  /** Each as `key=value`, with nothing after the sign for a key that is left out. */
  changes: z
    .array(z.object({ step: z.int(), time: z.number(), was: z.array(z.string()), now: z.array(z.string()) }))
    .default([]),
});

/** Keys that say how far a run goes and what it writes, and so make no other flow. */
const INCIDENTAL = /^(output\.|reference\.|exact\.|description=|time\.(end|steps|tolerance)=)/;

export const withCopies = (files: CaseFiles, copies: Record<string, string>): CaseFiles => ({
  open: (name) => files.open(Object.hasOwn(copies, name) ? copies[name] : name),
});

/** Refuses a record whose keys would not repeat its run. Returns the copies of its tables. */
export function readRecord(
  input: unknown,
  options: { mesh?: unknown; initial?: unknown },
  faults: Faults,
): Record<string, string> {
  if (input === undefined) return {};
  const { data: record } = RECORD_SECTION.safeParse(input);
  if (!record) {
    faults.add("record", "is not as a run wrote it. Remove it.");
    return {};
  }
  for (const option of record.given.filter((name) => !options[name]))
    faults.add("record.given", `a script gave this run its ${option}. Give run the same option ${option}.`);
  const change = record.changes.find(
    ({ step, now }) => step > 0 && !now.every((key) => INCIDENTAL.test(key)),
  );
  if (change) {
    faults.add(
      "record.changes",
      `this run changed at step ${change.step}, so its last keys do not repeat it. ` +
        "To run them from the start all the same, add --set record.changes=",
    );
  }
  return record.tables;
}
