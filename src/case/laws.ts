import { InputError } from "../common/errors.ts";
import { distinctNodes } from "../expression/evaluate.ts";
import type { Expression } from "../expression/expression.ts";
import { type Definitions, parseExpression, withNames } from "../expression/parse.ts";
import type { Faults } from "./faults.ts";
import type { Value } from "./schema.ts";
import { toValue } from "./value-types.ts";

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
