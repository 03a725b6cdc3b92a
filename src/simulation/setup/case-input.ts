import type { CaseFiles } from "../../case/parse/case-tables.ts";
import { Faults } from "../../case/parse/faults.ts";
import { assignmentsOf, type Overrides, withOverride } from "../../case/parse/overrides.ts";
import { readCase } from "../../case/parse/read-case.ts";
import { readRecord, withCopies } from "../../case/parse/record-section.ts";
import type { Case } from "../../case/parse/schema.ts";
import type { Table } from "../../case/parse/table.ts";
import { InputError } from "../../common/errors.ts";
import { quote } from "../../common/suggest.ts";
import { bytesSource } from "../../mesh/readers/mesh-files.ts";

/** A case's keys as they were written, and where they came from. */
export type OpenedCase = Pick<Case, "name" | "source" | "notices"> & { document: Table; files?: CaseFiles };

/** The contents of files, by their paths as a case writes them. */
export type GivenFiles = Readonly<Record<string, string | Uint8Array>>;

/** The caller's files come before the `others`. */
export function withGivenFiles(given: GivenFiles = {}, others?: CaseFiles): CaseFiles {
  return {
    open(path) {
      if (Object.hasOwn(given, path)) {
        const content = given[path];
        return bytesSource(typeof content === "string" ? new TextEncoder().encode(content) : content);
      }
      if (others) return others.open(path);
      throw new InputError(
        `teno-webgpu/core reads no files, so not ${quote(path)}. Give it in the option files.`,
      );
    },
  };
}

/** A case that came from no file. */
export function unnamedCase(document: Table): OpenedCase {
  return { name: "case", source: "case", notices: [], document };
}

export interface LoadOptions {
  /** Overrides such as "scheme.order=6", applied in order. */
  set?: Overrides;
  files?: GivenFiles;
  /** Only whether the caller brings these counts here. */
  mesh?: unknown;
  initial?: unknown;
}

/** As much of a case as can be read after its overrides, and what is wrong with the rest. */
export function readDraft(
  { document, files, ...origin }: OpenedCase,
  options: LoadOptions = {},
): { draft: Case; faults: Faults } {
  const faults = new Faults(origin.source);
  const set = assignmentsOf(options.set);
  const { record, ...keys } = set.reduce(
    (current, assignment) =>
      faults.attempt(`--set ${quote(assignment)}`, () => withOverride(current, assignment)) ?? current,
    document,
  );
  const tableFiles = withCopies(withGivenFiles(options.files, files), readRecord(record, options, faults));
  const written = { document, set, tables: new Map() };
  return { draft: { ...origin, written, ...readCase(keys, faults, tableFiles, written.tables) }, faults };
}
