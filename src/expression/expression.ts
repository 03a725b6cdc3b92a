import type { Curve } from "./curve.ts";

// biome-ignore format: grouped by kind
export type Operation =
  | "+" | "-" | "*" | "/" | "negate"
  | "<" | "<=" | ">" | ">=" | "==" | "!=" | "&&" | "||" | "!" | "?:"
  | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "atan2" | "sinh" | "cosh" | "tanh"
  | "exp" | "log" | "sqrt" | "abs" | "min" | "max" | "floor" | "pow" | "hypot";

/**
 * A parsed expression, in the case's units. Truth is 1 or 0, and any non-zero value counts as true.
 * Named definitions are shared nodes, so walk an expression with a memo. `min`, `max` and `hypot` have
 * two operands here.
 */
export type Expression =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "variable"; readonly name: "x" | "y" | "z" | "t" }
  | { readonly kind: "operation"; readonly operation: Operation; readonly operands: readonly Expression[] }
  | {
      readonly kind: "operation";
      readonly operation: "table";
      readonly operands: readonly Expression[];
      readonly curve: Curve;
    };

export type Evaluator = (x: number, y: number, z: number, t: number) => number;
