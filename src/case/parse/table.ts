import type * as z from "zod";
import { quote, suggest } from "../../common/suggest.ts";
import type { Faults } from "./faults.ts";

export type Table = Record<string, unknown>;

export function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

/** Reads the tables of a case key by key, so that one bad value hides no other. */
export function readTable<Shape extends Record<string, z.ZodType>>(
  path: string,
  input: unknown,
  shape: Shape,
  faults: Faults,
): { [Key in keyof Shape]?: z.output<Shape[Key]> } {
  if (input === undefined) return {};
  const known = Object.keys(shape);
  if (!isTable(input)) {
    faults.add(path, `must be a table, with keys among ${known.join(", ")}.`);
    return {};
  }
  const output: Table = {};
  for (const [key, value] of Object.entries(input)) {
    const keyPath = [path, /^[\w-]{1,80}$/.test(key) ? key : quote(key)].filter(Boolean).join(".");
    if (!known.includes(key)) {
      faults.add(keyPath, `unknown key. ${suggest(key, known, "Keys known here")}`);
    } else if (value !== undefined) {
      const result = shape[key].safeParse(value);
      if (result.success) output[key] = result.data;
      for (const issue of result.error?.issues ?? [])
        faults.add([keyPath, ...issue.path].join("."), issue.message);
    }
  }
  return output as { [Key in keyof Shape]?: z.output<Shape[Key]> };
}
