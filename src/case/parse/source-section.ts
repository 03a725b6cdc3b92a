import type { SourceValues } from "./schema.ts";
import { type Context, possibleSets } from "./state-sections.ts";
import { readTable } from "./table.ts";
import { expression, perAxis } from "./value-types.ts";

export function readSource(input: unknown, context: Context): SourceValues | undefined {
  const value = expression(context.definitions);
  const shape = possibleSets(context).flatMap(({ sources }) =>
    sources.map(({ key, isVector }) => [key, isVector ? perAxis(value, '["0.1*sin(y)", 0]') : value]),
  );
  const rates = readTable("source", input, Object.fromEntries(shape), context.faults);
  return Object.keys(rates).length > 0 ? rates : undefined;
}
