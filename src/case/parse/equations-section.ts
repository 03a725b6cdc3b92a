import * as z from "zod";
import { InputError } from "../../common/errors.ts";
import { distinctNodes } from "../../expression/evaluate.ts";
import type { Expression } from "../../expression/expression.ts";
import { type CurveSource, type Definitions, parseExpression, withNames } from "../../expression/parse.ts";
import type { ParameterKey } from "../../physics/equation-set.ts";
import { createEquations, EQUATION_SETS, EQUATIONS_TYPES, type Equations } from "../../physics/index.ts";
import { readScalars } from "../prepare/scalars.ts";
import { definitionsOf, parseDefinitions } from "./definitions.ts";
import type { Faults } from "./faults.ts";
import type { Case, Value } from "./schema.ts";
import { readTable, type Table } from "./table.ts";
import { above, choice, expression, flag, numeric, perAxis, toValue } from "./value-types.ts";

/** Parses a material's coefficient, which may depend on `name` alone. In the result, `t` stands for that. */
export function parseLaw(value: Value, name: string, definitions: Definitions): Expression {
  const argument: Expression = { kind: "variable", name: "t" };
  const law = parseExpression(value, withNames(definitions, [[name, argument]]));
  for (const node of distinctNodes([law])) {
    if (node.kind === "variable" && node !== argument)
      throw new InputError(`must be a number or an expression of ${name}, with no x, y, z or t.`);
  }
  if (law.kind === "number" && law.value < 0)
    throw new InputError(`is negative (${law.value}). Give a positive number, or an expression of ${name}.`);
  return law;
}

/** Checks a law of `[equations]`, and keeps it as it was written. */
export function readLaw(
  key: string,
  { of, example }: { of: string; example: string },
  input: unknown,
  definitions: Definitions,
  faults: Faults,
): Value {
  const read = (): Value => {
    if (input === undefined)
      throw new InputError(`is missing. Give a number or an expression of ${of}, such as ${example}.`);
    parseLaw(toValue(input), of, definitions);
    return toValue(input);
  };
  return faults.attempt(`equations.${key}`, read) ?? 0;
}

const ALL_KEYS: Record<string, ParameterKey> = Object.assign(
  {},
  ...Object.values(EQUATION_SETS).map(({ keys }) => keys),
);

/** Definitions may use the constants, and the fields may use definitions, so they are read in between. */
export function readEquations(
  input: unknown,
  define: Table,
  faults: Faults,
  curves: CurveSource,
): { equations: Case["equations"]; definitions: Definitions } {
  const shape = Object.entries(ALL_KEYS).map(([name, key]): [string, z.ZodType] => [
    name,
    key.kind === "constant" ? numeric(above(key.above), new Map()) : key.kind === "flag" ? flag : z.unknown(),
  ]);
  const typeShape = { type: choice(...EQUATIONS_TYPES) };
  const read = readTable("equations", input, { ...typeShape, ...Object.fromEntries(shape) }, faults);
  const given: Table = read;
  const { type = EQUATIONS_TYPES[0] } = read;
  const { keys } = EQUATION_SETS[type];
  const parameters: Case["equations"]["parameters"] = {};
  for (const [name, key] of Object.entries(keys)) {
    if (key.kind === "constant") parameters[name] = (given[name] as number | undefined) ?? key.default;
    if (key.kind === "flag" && given[name]) parameters[name] = true;
  }
  if (keys.scalars && given.scalars !== undefined) parameters.scalars = readScalars(given.scalars, faults);
  const definitions = parseDefinitions(define, parameters, faults, curves);
  for (const [name, key] of Object.entries(keys)) {
    if (key.kind === "law") parameters[name] = [readLaw(name, key, given[name], definitions, faults)];
    if (key.kind !== "field" || (key.isOptional && given[name] === undefined)) continue;
    const field = { [name]: perAxis(expression(definitions), key.example) };
    parameters[name] = readTable("equations", { [name]: given[name] ?? [] }, field, faults)[name] ?? [];
  }
  for (const [name, { misplaced }] of Object.entries(ALL_KEYS)) {
    const isMisplaced = given[name] !== undefined && !(name in keys) && !faults.has("equations.type");
    if (isMisplaced && misplaced) faults.add(`equations.${name}`, misplaced);
  }
  return { equations: { type, parameters, given: Object.keys(given) }, definitions };
}

/** The case's equations on a mesh of this dimension. */
export function equationsOf(checked: Case, dimension: number, faults?: Faults): Equations {
  const definitions = definitionsOf(checked);
  const parameters = Object.entries(checked.equations.parameters).map(([name, value]) => {
    if (!Array.isArray(value)) return [name, value];
    const key = ALL_KEYS[name];
    if (key.kind === "law") return [name, [parseLaw(value[0], key.of, definitions)]];
    // Their ranges are known only once the case's values have been seen.
    if (name === "scalars")
      return [name, value.map((scalar) => ({ name: scalar, least: 0, greatest: 1, isBounded: false }))];
    if (value.length !== dimension)
      faults?.add(`equations.${name}`, `the mesh is ${dimension}D, so give ${dimension} components.`);
    return [name, value.map((component) => parseExpression(component, definitions))];
  });
  return createEquations({
    type: checked.equations.type,
    parameters: Object.fromEntries(parameters),
    dimension,
  });
}
