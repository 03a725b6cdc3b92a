import { InputError } from "../common/errors.ts";
import type { Expression } from "../expression/expression.ts";
import { constant, type Definitions, isBuiltInName, parseExpression } from "../expression/parse.ts";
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

/** Each definition may use those above it, and `gamma` unless the case gives that name a meaning itself. */
export function parseDefinitions(define: Table, gamma: number | undefined, faults?: Faults): Definitions {
  const definitions = new Map<string, Expression>(gamma === undefined ? [] : [["gamma", constant(gamma)]]);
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

export function definitionsOf({ define, equations }: Pick<Case, "define" | "equations">): Definitions {
  return parseDefinitions(define, equations.type === "euler" ? equations.gamma : undefined);
}
