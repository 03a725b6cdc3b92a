import type { Expression } from "../../expression/expression.ts";
import { parseExpression } from "../../expression/parse.ts";
import { InputRanges } from "../prepare/input-ranges.ts";
import type { Setting } from "../prepare/setting.ts";
import { setOf } from "../prepare/setting.ts";
import type { SourceValues, Value } from "./schema.ts";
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

/** A survey of its own keeps these out of the scales. */
function requireFinite(name: string, keys: string[], values: Expression[], setting: Setting): void {
  const { mesh, faults, endTime } = setting;
  const columns = keys.map((key) => ({ key, quantity: { key, name, unit: () => 1 } }));
  new InputRanges(mesh, faults).observeExpressions(columns, values, mesh.cellCentroids, [0, endTime]);
}

export function checkBodyForce(setting: Setting): void {
  const { gravity = [] } = setting.equations;
  const keys = gravity.map((_, axis) => `equations.gravity.${axis}`);
  if (keys.length > 0) requireFinite("the acceleration", keys, gravity, setting);
}

/** The rate of each conserved variable, in the case's units; undefined if all are zero. */
export function sourceExpressions(setting: Setting): Expression[] | undefined {
  const { mesh, definitions, faults } = setting;
  const rates: Partial<Record<string, Value | Value[]>> = setting.case.rates ?? {};
  const parts = setOf(setting.case.equations).sources.flatMap(({ key, isVector }) => {
    if (!isVector) return [{ key: `source.${key}`, value: (rates[key] ?? 0) as Value }];
    const vector = rates[key] as Value[] | undefined;
    if (vector && vector.length !== mesh.dimension)
      faults.add(`source.${key}`, `the mesh is ${mesh.dimension}D, so give ${mesh.dimension} components.`);
    return Array.from({ length: mesh.dimension }, (_, axis) => ({
      key: `source.${key}.${axis}`,
      value: vector?.[axis] ?? 0,
    }));
  });
  const values = parts.map(({ value }) => parseExpression(value, definitions));
  if (values.every((value) => value.kind === "number" && value.value === 0)) return undefined;
  requireFinite(
    "the rate",
    parts.map(({ key }) => key),
    values,
    setting,
  );
  return values;
}
