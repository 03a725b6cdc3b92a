import { parse, TomlError } from "smol-toml";
import { InputError } from "../../common/errors.ts";
import { splitAtCommas } from "../../common/split-list.ts";
import { quote } from "../../common/suggest.ts";
import { GENERATOR_KEYS } from "./mesh-section.ts";
import { isTable, type Table } from "./table.ts";

const MAX_DEPTH = 8;

/** Setting a key on the left removes the keys of its section that it takes the place of. */
const REPLACES = new Map<string, readonly string[]>([
  ["mesh.file", GENERATOR_KEYS],
  ["mesh.generate", ["file"]],
  ["mesh.box", ["ball"]],
  ["mesh.ball", ["box", "cutout"]],
  ["time.end", ["steady", "method", "tolerance", "steps"]],
]);

/** TOML where it can be, else bare text; also inside lists, whose quotes a shell strips. */
function parseValue(text: string, depth = 0): unknown {
  try {
    const { value, ...rest } = parse(`value = ${text}`);
    if (Object.keys(rest).length === 0 && !(value instanceof Date)) return value;
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
  }
  if (depth > MAX_DEPTH || !text.startsWith("[") || !text.endsWith("]")) return text;
  return splitAtCommas(text.slice(1, -1)).map((item) => parseValue(item, depth + 1));
}

/** A copy of `node` with `value` at the end of the path; undefined removes what is there. */
function withValue(node: unknown, path: string[], at: number, value: unknown): unknown {
  if (at === path.length) return value;
  const key = path[at];
  const parent = path.slice(0, at).join(".");
  if (node === undefined && value === undefined) return undefined;
  if (Array.isArray(node) || (node === undefined && at > 0 && /^\d+$/.test(key))) {
    const list: unknown[] = node ?? [];
    if (!/^\d+$/.test(key) || Number(key) > list.length) {
      throw new InputError(
        `${parent} is a list of ${list.length}; follow it with an index from 0 to ${list.length}.`,
      );
    }
    const item = withValue(list[Number(key)], path, at + 1, value);
    return list.toSpliced(Number(key), 1, ...(item === undefined ? [] : [item]));
  }
  if (node !== undefined && !isTable(node))
    throw new InputError(`${parent} is a value, with no keys inside.`);
  // A map has no inherited keys, so that names such as __proto__ are ordinary ones.
  const entries = new Map(Object.entries(node ?? {}));
  entries.set(key, withValue(entries.get(key), path, at + 1, value));
  return Object.fromEntries([...entries].filter(([, entry]) => entry !== undefined));
}

function replacedKeys(path: string[], value: unknown): readonly string[] {
  const key = path.slice(0, 2).join(".");
  if (key === "time.steady")
    return String(value).toLowerCase() === "true" ? ["end"] : ["method", "tolerance", "steps"];
  return (value !== undefined && REPLACES.get(key)) || [];
}

/** `["scheme.order=6"]`, `{ "scheme.order": 6 }` or `{ scheme: { order: 6 } }`. In an object, null removes a key. */
export type Overrides = readonly string[] | { readonly [key: string]: unknown };

/** smol-toml writes no inline tables, which a list of boundaries needs here. */
function inlineToml(value: unknown, key: string): string {
  if (Array.isArray(value)) return `[${value.map((item) => inlineToml(item, key)).join(", ")}]`;
  if (isTable(value)) {
    const given = Object.entries(value).filter(([, inner]) => inner !== undefined);
    return `{ ${given.map(([name, inner]) => `${JSON.stringify(name)} = ${inlineToml(inner, key)}`).join(", ")} }`;
  }
  if (typeof value === "string" || typeof value === "boolean" || Number.isFinite(value))
    return JSON.stringify(value);
  throw new InputError(
    `The option set has ${typeof value === "function" ? "a function" : String(value)} for ${key}. Give a finite number, text, true or false, or a list of those.`,
  );
}

/** Overrides as `key=value`, the form in which a run records them. */
export function assignmentsOf(overrides: Overrides = [], prefix = ""): string[] {
  if (Array.isArray(overrides)) return [...overrides];
  return Object.entries(overrides).flatMap(([name, value]) => {
    const key = prefix + name;
    if (value === undefined) return [];
    if (isTable(value) && key.split(".").length <= MAX_DEPTH) return assignmentsOf(value, `${key}.`);
    return [`${key}=${value === null ? "" : inlineToml(value, key)}`];
  });
}

/** Applies one `key=value` of `--set` to a copy of the document. */
export function withOverride(document: Table, assignment: string): Table {
  const split = assignment.indexOf("=");
  const path = assignment
    .slice(0, split)
    .trim()
    .replace(/\[(\d+)\]/g, ".$1")
    .split(".");
  if (split < 0 || path.includes("") || path.length > MAX_DEPTH) {
    throw new InputError(`${quote(assignment)} is not key=value, as in scheme.order=6.`);
  }
  const text = assignment.slice(split + 1).trim();
  const value = text === "" ? undefined : parseValue(text);
  let result = withValue(document, path, 0, value);
  for (const key of replacedKeys(path, value)) result = withValue(result, [path[0], key], 0, undefined);
  return result as Table;
}
