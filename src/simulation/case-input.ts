import { Faults } from "../case/faults.ts";
import { withOverride } from "../case/overrides.ts";
import { readCase } from "../case/read-case.ts";
import type { Case } from "../case/schema.ts";
import type { Table } from "../case/table.ts";
import { quote } from "../common/suggest.ts";

/** A case's keys as they were written, and where they came from. */
export type OpenedCase = Pick<Case, "name" | "source" | "notices"> & { document: Table };

/** A case that came from no file. */
export function unnamedCase(document: Table): OpenedCase {
  return { name: "case", source: "case", notices: [], document };
}

/** As much of a case as can be read after its overrides, and what is wrong with the rest. */
export function readDraft(
  { document, ...origin }: OpenedCase,
  set: readonly string[] = [],
): { draft: Case; faults: Faults } {
  const faults = new Faults(origin.source);
  const overridden = set.reduce(
    (current, assignment) =>
      faults.attempt(`--set ${quote(assignment)}`, () => withOverride(current, assignment)) ?? current,
    document,
  );
  return { draft: { ...origin, ...readCase(overridden, faults) }, faults };
}
