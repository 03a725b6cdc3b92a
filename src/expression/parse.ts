import { InputError } from "../common/errors.ts";
import { quote, suggest } from "../common/suggest.ts";
import { compileExpression, distinctNodes } from "./evaluate.ts";
import type { Expression, Operation } from "./expression.ts";
import { type Curve, interpolate } from "./expression.ts";
import { parseSyntax, type Syntax } from "./syntax.ts";

/** Both count the definitions that an expression uses, each once. */
const MAX_DEPTH = 1_000;
const MAX_OPERATIONS = 10_000;

/** The curve of a table file's column; by default the second. */
export type CurveSource = (path: string, column?: string) => Curve;

/** The names that an expression may use, and where its tables come from. */
export type Definitions = ReadonlyMap<string, Expression> & { curves?: CurveSource };

export function withNames(definitions: Definitions, names: Iterable<[string, Expression]>): Definitions {
  return Object.assign(new Map([...definitions, ...names]), { curves: definitions.curves });
}

export function constant(value: number): Expression {
  return { kind: "number", value };
}

const BUILT_IN = new Map<string, Expression>([
  ...(["x", "y", "z", "t"] as const).map((name) => [name, { kind: "variable", name }] as const),
  ["pi", constant(Math.PI)],
]);
// biome-ignore format: grouped by the number of arguments
const FUNCTIONS = [
  "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "exp", "log", "sqrt", "abs", "floor",
  "atan2", "pow",
  "min", "max", "hypot",
  "table",
];
const BINARY_FUNCTIONS = ["atan2", "pow"];
const VARIADIC_FUNCTIONS = ["min", "max", "hypot"];
const COMPARISONS = ["<", "<=", ">", ">="];
const OPERATORS = ["+", "-", "*", "/", "^", ...COMPARISONS, "==", "!=", "&&", "||"];

const depths = new WeakMap<Expression, number>();

export function isBuiltInName(name: string): boolean {
  return BUILT_IN.has(name);
}

export function isFunctionName(name: string): boolean {
  return FUNCTIONS.includes(name);
}

function tooDeep(): InputError {
  return new InputError(`the expression chains more than ${MAX_DEPTH} operations, which is the limit.`);
}

/** Folds constants here, in f64, so that a shader never computes them. */
function apply(operation: Operation, ...operands: Expression[]): Expression {
  const node: Expression = { kind: "operation", operation, operands };
  const values = operands.flatMap((operand) => (operand.kind === "number" ? [operand.value] : []));
  if (values.length === operands.length) {
    const value = compileExpression(node)(0, 0, 0, 0);
    if (Number.isFinite(value)) return constant(value);
    const written = OPERATORS.includes(operation)
      ? values.join(operation)
      : `${operation}(${values.join(", ")})`;
    throw new InputError(`${written} is not finite.`);
  }
  return withDepth(node);
}

function withDepth(node: Expression & { kind: "operation" }): Expression {
  const depth = 1 + Math.max(...node.operands.map((operand) => depths.get(operand) ?? 0));
  if (depth > MAX_DEPTH) throw tooDeep();
  depths.set(node, depth);
  return node;
}

function literal(value: unknown, written: string): Expression {
  if (typeof value === "boolean" || Number.isFinite(value)) return constant(Number(value));
  throw new InputError(`${quote(written)} is not a finite number.`);
}

function lookUp(name: string, definitions: Definitions): Expression {
  const found = BUILT_IN.get(name) ?? definitions.get(name);
  if (found) return found;
  if (FUNCTIONS.includes(name)) throw new InputError(`${name} is a function; write ${name}(...).`);
  const known = [...BUILT_IN.keys(), ...definitions.keys()];
  throw new InputError(`unknown name ${quote(name)}. ${suggest(name, known, "Names known here")}`);
}

function call(callee: Syntax, operands: Expression[]): Expression {
  if (callee.type !== "Identifier")
    throw new InputError("an operator such as * is missing before a bracket.");
  const { name } = callee;
  if (!FUNCTIONS.includes(name)) {
    throw new InputError(`unknown function ${quote(name)}. ${suggest(name, FUNCTIONS, "Functions")}`);
  }
  if (VARIADIC_FUNCTIONS.includes(name)) {
    if (operands.length < 2) throw new InputError(`${name} takes two or more arguments.`);
    return operands.reduce((left, right) => apply(name as Operation, left, right));
  }
  const count = BINARY_FUNCTIONS.includes(name) ? 2 : 1;
  if (operands.length !== count) {
    throw new InputError(
      `${name} takes ${count === 1 ? "one argument" : "two arguments"}, not ${operands.length}.`,
    );
  }
  return apply(name as Operation, ...operands);
}

function table(parts: Syntax[], { curves }: Definitions, child: (part: Syntax) => Expression): Expression {
  const [path, , column] = parts.map((part) =>
    part.type === "Literal" && typeof part.value === "string" ? part.value : undefined,
  );
  if (!path || parts.length !== (column ? 3 : 2)) {
    throw new InputError(
      'write table("inlet.csv", t), or table("inlet.csv", t, "column"), with the names in quotes.',
    );
  }
  if (!curves) throw new InputError("this key cannot use a table.");
  const position = child(parts[1]);
  const curve = curves(path, column);
  if (position.kind === "number") return constant(interpolate(curve, position.value));
  return withDepth({ kind: "operation", operation: "table", operands: [position], curve });
}

function binaryOperation({ operator, left }: Syntax & { type: "BinaryExpression" }): Operation {
  if (!OPERATORS.includes(operator)) {
    throw new InputError(`unknown operator ${operator}. Operators: ${OPERATORS.join(" ")} ! ?:`);
  }
  const followsComparison =
    left.type === "BinaryExpression" && !left.bracketed && COMPARISONS.includes(left.operator);
  if (followsComparison && COMPARISONS.includes(operator)) {
    throw new InputError("comparisons do not chain; write a < x && x < b.");
  }
  return operator === "^" ? "pow" : (operator as Operation);
}

function convert(node: Syntax, definitions: Definitions, depth: number): Expression {
  if (depth > MAX_DEPTH) throw tooDeep();
  const child = (operand: Syntax): Expression => convert(operand, definitions, depth + 1);
  switch (node.type) {
    case "Literal":
      return literal(node.value, node.raw);
    case "Identifier":
      return lookUp(node.name, definitions);
    case "UnaryExpression":
      if (node.operator === "+") return child(node.argument);
      if (node.operator === "~") throw new InputError("unknown operator ~. Write ! for not.");
      return apply(node.operator === "-" ? "negate" : "!", child(node.argument));
    case "BinaryExpression":
      return apply(binaryOperation(node), child(node.left), child(node.right));
    case "ConditionalExpression":
      return apply("?:", child(node.test), child(node.consequent), child(node.alternate));
    case "CallExpression":
      if (node.callee.type === "Identifier" && node.callee.name === "table")
        return table(node.arguments, definitions, child);
      return call(node.callee, node.arguments.map(child));
    default:
      throw new InputError(
        "an expression holds only numbers, names, operators, functions and round brackets.",
      );
  }
}

/** The messages of its errors start in lower case, to follow the key that holds the expression. */
export function parseExpression(text: string | number, definitions: Definitions = new Map()): Expression {
  if (typeof text === "number") return literal(text, String(text));
  const expression = convert(parseSyntax(text), definitions, 0);
  const count = [...distinctNodes([expression])].filter((node) => node.kind === "operation").length;
  if (count > MAX_OPERATIONS) {
    throw new InputError(`the expression has ${count} operations, and the limit is ${MAX_OPERATIONS}.`);
  }
  return expression;
}
