import { parse, stringify } from "smol-toml";
import * as z from "zod";
import { withOverride } from "../../case/parse/overrides.ts";
import { RECORD_SECTION } from "../../case/parse/record-section.ts";
import type { Case } from "../../case/parse/schema.ts";
import { isTable, type Table } from "../../case/parse/table.ts";
import type { PreparedCase } from "../../case/prepare/prepare.ts";
import type { Clock } from "../../engine/backend.ts";

/** The case as a checkpoint holds it. Its paths are of copies, from the run's folder. */
export const RUN_RECORD = RECORD_SECTION.omit({ version: true }).extend({
  name: z.string(),
  /** TOML, before the overrides. */
  text: z.string(),
  set: z.array(z.string()),
  mesh: z.string().optional(),
  from: z.string().optional(),
});

export type RunRecord = z.infer<typeof RUN_RECORD>;

export function recordOf({ name, written: { document, set } }: Case): RunRecord {
  const { record: _, ...keys } = document;
  const own = set.filter((assignment) => !/^\s*record\b/.test(assignment));
  return { name, text: stringify(keys), set: own, given: [], tables: {}, changes: [] };
}

export const documentOfRecord = ({ text }: RunRecord): Table => parse(text, { integersAsBigInt: "asNeeded" });

const keysOf = (record: RunRecord): Table => record.set.reduce(withOverride, documentOfRecord(record));

/** The earlier overrides, and then the new. One that is given again counts once, since removing an entry twice removes two. */
export const keptOverrides = (earlier: RunRecord, set: readonly string[] = []): string[] => [
  ...earlier.set.filter((assignment) => !set.includes(assignment)),
  ...set,
];

function flattened(value: unknown, key = ""): [key: string, text: string][] {
  if (!isTable(value) && !(Array.isArray(value) && value.some(isTable)))
    return [[key, stringify({ value }).trim().replace("value = ", "")]];
  return Object.entries(value).flatMap(([name, inner]) => flattened(inner, key ? `${key}.${name}` : name));
}

/** The record of a resumed run, which lists what differs from the `earlier` one from `now` on. */
export function withChanges(record: RunRecord, earlier: RunRecord, { step, time }: Clock): RunRecord {
  const [before, after] = [earlier, record].map(
    (each) => new Map(flattened({ ...keysOf(each), tables: each.tables })),
  );
  // A checkpoint is of one mesh, wherever its file lies.
  const changed = [...new Set([...before.keys(), ...after.keys()])].filter(
    (key) => before.get(key) !== after.get(key) && key !== "mesh.file" && key !== "initial.from",
  );
  const [was, now] = [before, after].map((keys) => changed.map((key) => `${key}=${keys.get(key) ?? ""}`));
  return {
    ...record,
    changes: [...earlier.changes, ...(changed.length > 0 ? [{ step, time, was, now }] : [])],
  };
}

/** resolved.toml: the case with its overrides, and the choices that were made for it. */
export function resolvedText(record: RunRecord, prepared: PreparedCase, version: string): string {
  const { scheme, integrator } = prepared.problem;
  const keys = keysOf(record) as Record<string, Table>;
  const { given, tables, changes } = record;
  const filled = Object.entries({ given, tables, changes }).filter(
    ([, part]) => Object.keys(part).length > 0,
  );
  return `${stringify({
    ...keys,
    ...(record.mesh && { mesh: { ...keys.mesh, file: record.mesh } }),
    ...(record.from && { initial: { ...keys.initial, from: record.from } }),
    scheme,
    time: { ...keys.time, cfl: prepared.case.time.cfl, integrator },
    record: { version, ...Object.fromEntries(filled) },
  }).trim()}\n`;
}
