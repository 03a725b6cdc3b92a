/** Two columns of a table, between whose rows a value is interpolated. `xs` never falls; a repeat is a jump. */
export interface Curve {
  readonly xs: Float64Array;
  readonly ys: Float64Array;
}

/** Linear between the rows, and constant past the ends. At a jump, the later row holds. */
export function interpolate({ xs, ys }: Curve, x: number): number {
  let low = 0;
  let high = xs.length - 1;
  if (x < xs[low]) return ys[low];
  if (x >= xs[high]) return ys[high];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return ys[low] + ((x - xs[low]) / (xs[high] - xs[low])) * (ys[high] - ys[low]);
}

// biome-ignore format: grouped by kind
export type Operation =
  | "+" | "-" | "*" | "/" | "negate"
  | "<" | "<=" | ">" | ">=" | "==" | "!=" | "&&" | "||" | "!" | "?:"
  | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "atan2" | "sinh" | "cosh" | "tanh"
  | "exp" | "log" | "sqrt" | "abs" | "min" | "max" | "floor" | "pow" | "hypot";

/**
 * A parsed expression, in the case's units. Truth is 1 or 0, and any non-zero value counts as true.
 * Named definitions are shared nodes, so walk an expression with a memo. `min`, `max` and `hypot` have
 * two operands here. `item`, which users cannot write, is the number of the cell or side at hand.
 */
export type Expression =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "variable"; readonly name: "x" | "y" | "z" | "t" | "item" }
  | { readonly kind: "operation"; readonly operation: Operation; readonly operands: readonly Expression[] }
  | {
      readonly kind: "operation";
      readonly operation: "table";
      readonly operands: readonly Expression[];
      readonly curve: Curve;
    };

export type Evaluator = (x: number, y: number, z: number, t: number, item?: number) => number;

/** A value for each of some cells or sides, whose numbers ascend. */
export const byItem = (items: ArrayLike<number>, values: ArrayLike<number>): Expression => ({
  kind: "operation",
  operation: "table",
  operands: [{ kind: "variable", name: "item" }],
  curve: { xs: Float64Array.from(items), ys: Float64Array.from(values) },
});

/** A node that stands for values from outside, such as a field's. Only its identity counts: see `Program`. */
export const placeholder = (): Expression => ({ kind: "variable", name: "item" });

export const operate = (operation: Operation, ...operands: Expression[]): Expression => ({
  kind: "operation",
  operation,
  operands,
});
