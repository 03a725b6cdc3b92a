import { InputError } from "../../common/errors.ts";
import type { Expression } from "../../expression/expression.ts";
import {
  type CurveSource,
  constant,
  type Definitions,
  isBuiltInName,
  parseExpression,
} from "../../expression/parse.ts";
import { constantsOf } from "../../physics/index.ts";
import { keptCurves } from "./case-tables.ts";
import type { Faults } from "./faults.ts";
import type { Case } from "./schema.ts";
import type { Table } from "./table.ts";
import { toValue } from "./value-types.ts";

const MAX_DEFINITIONS = 1_000;
const KEYWORDS = ["true", "false", "null", "this"];

function parseDefinition(name: string, value: unknown, definitions: Definitions): Expression {
  if (!/^[\p{L}_][\p{L}\p{N}_]*$/u.test(name)) {
    throw new InputError("a name holds only letters, digits and _, and does not start with a digit.");
  }
  if (isBuiltInName(name) || KEYWORDS.includes(name))
    throw new InputError("this name is built in; choose another.");
  return parseExpression(toValue(value), definitions);
}

/** Each definition may use those above it, and the equations' constants unless the case takes their names. */
export function parseDefinitions(
  define: Table,
  parameters: Table,
  faults?: Faults,
  curves?: CurveSource,
): Definitions {
  const constants = Object.entries(constantsOf(parameters));
  const definitions = Object.assign(new Map(constants.map(([name, value]) => [name, constant(value)])), {
    curves,
  });
  const entries = Object.entries(define);
  if (entries.length > MAX_DEFINITIONS) {
    faults?.add("define", `has ${entries.length} names, and the limit is ${MAX_DEFINITIONS}.`);
    faults?.throwIfAny();
  }
  for (const [name, value] of entries) {
    const parse = (): Expression => parseDefinition(name, value, definitions);
    // A faulty definition still gets a value, or each use of it would be reported too.
    definitions.set(name, faults ? (faults.attempt(`define.${name}`, parse) ?? constant(1)) : parse());
  }
  return definitions;
}

export function definitionsOf({
  define,
  equations,
  curves,
}: Pick<Case, "define" | "equations" | "curves">): Definitions {
  return parseDefinitions(define, equations.parameters, undefined, keptCurves(curves));
}
