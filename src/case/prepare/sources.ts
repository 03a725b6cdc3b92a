import { BATCH, nodesOf, Program, rewritten } from "../../expression/evaluate.ts";
import type { Expression } from "../../expression/expression.ts";
import { byItem, operate } from "../../expression/expression.ts";
import { parseExpression } from "../../expression/parse.ts";
import { isSeparable } from "../../scheme/sources/inputs.ts";
import { cellAverages, ruleAverages } from "../initial/cell-averages.ts";
import type { Value } from "../parse/schema.ts";
import { InputRanges } from "./input-ranges.ts";
import type { Setting } from "./setting.ts";
import { setOf } from "./setting.ts";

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
  return faults.has("source") ? values : withTrueAverages(values, setting);
}

/** The engines average a source by one rule. Where that misses a jump or a peak in a part that stands still, this adds the rest. */
function withTrueAverages(rates: Expression[], { mesh, case: { scheme } }: Setting): Expression[] {
  if (!isSeparable(rates)) return rates;
  const [timed, placed] = [nodesOf(rates, "t"), nodesOf(rates, "x", "y", "z")];
  const wholes = new Set([
    ...rates,
    ...[...timed].flatMap((node) => (node.kind === "operation" ? node.operands : [])),
  ]);
  const corrected = new Map<Expression, Expression>();
  for (const node of [...wholes].filter((each) => placed.has(each) && !timed.has(each))) {
    const program = new Program([node], BATCH);
    const byRule = ruleAverages(mesh, scheme.order - 1, program);
    const missed = cellAverages(mesh, scheme.order - 1, program, 0).map(
      (average, cell) => average - byRule[cell],
    );
    const cells = [...missed.keys()].filter((cell) => missed[cell - 1] || missed[cell] || missed[cell + 1]);
    if (cells.length > 0)
      corrected.set(
        node,
        operate(
          "+",
          node,
          byItem(
            cells,
            cells.map((cell) => missed[cell]),
          ),
        ),
      );
  }
  return rewritten(rates, (node, copy) => corrected.get(node) ?? (timed.has(node) ? copy : node));
}
