import type { Evaluator, Expression } from "./expression.ts";
import { KERNELS, type Kernel, tableKernel } from "./operations.ts";

const VARIABLES = ["x", "y", "z", "t", "item"] as const;

/** Each distinct node once, after its operands. */
export function distinctNodes(expressions: readonly Expression[]): Set<Expression> {
  const nodes = new Set<Expression>();
  const visit = (node: Expression): void => {
    if (nodes.has(node)) return;
    if (node.kind === "operation") for (const operand of node.operands) visit(operand);
    nodes.add(node);
  };
  for (const expression of expressions) visit(expression);
  return nodes;
}

export function dependsOn(expression: Expression, name: (typeof VARIABLES)[number]): boolean {
  return [...distinctNodes([expression])].some((node) => node.kind === "variable" && node.name === name);
}

/** The nodes that depend on any of these variables. */
export function nodesOf(
  expressions: readonly Expression[],
  ...names: (typeof VARIABLES)[number][]
): Set<Expression> {
  const found = new Set<Expression>();
  for (const node of distinctNodes(expressions)) {
    if (
      node.kind === "variable"
        ? names.includes(node.name)
        : node.kind === "operation" && node.operands.some((each) => found.has(each))
    )
      found.add(node);
  }
  return found;
}

/** The expressions with some nodes replaced. `replace` gets each node after its operands, and a copy with theirs replaced. */
export function rewritten(
  expressions: readonly Expression[],
  replace: (node: Expression, copy: Expression) => Expression,
): Expression[] {
  const done = new Map<Expression, Expression>();
  const resultOf = (node: Expression): Expression => done.get(node) as Expression;
  for (const node of distinctNodes(expressions))
    done.set(
      node,
      replace(node, node.kind === "operation" ? { ...node, operands: node.operands.map(resultOf) } : node),
    );
  return expressions.map(resultOf);
}

/** Evaluates several expressions at up to `capacity` points at a time. What they share is computed once. */
export class Program {
  /** x, y, z, t and the item at each point, and then each of the `placeholders`, for the caller to fill. */
  readonly inputs: Float64Array[];
  /** The values of each expression. These may alias the inputs or each other, so only read them. */
  readonly outputs: Float64Array[];
  private readonly steps: {
    node: Expression;
    kernel: Kernel;
    out: Float64Array;
    operands: Float64Array[];
  }[] = [];

  constructor(
    expressions: readonly Expression[],
    capacity: number,
    placeholders: readonly Expression[] = [],
  ) {
    this.inputs = [...VARIABLES, ...placeholders].map(() => new Float64Array(capacity));
    const registers = new Map<Expression, Float64Array>();
    const registerOf = (node: Expression): Float64Array => registers.get(node) as Float64Array;
    for (const node of distinctNodes(expressions)) {
      const given = placeholders.indexOf(node);
      const out =
        node.kind === "variable"
          ? this.inputs[given < 0 ? VARIABLES.indexOf(node.name) : VARIABLES.length + given]
          : new Float64Array(capacity);
      registers.set(node, out);
      if (node.kind === "number") out.fill(node.value);
      if (node.kind === "operation") {
        const [a, b = a, c = a] = node.operands.map(registerOf);
        this.steps.push({
          node,
          kernel: node.operation === "table" ? tableKernel(node.curve) : KERNELS[node.operation],
          out,
          operands: [a, b, c],
        });
      }
    }
    this.outputs = expressions.map(registerOf);
  }

  /** The operands of the nodes in `inF32` are rounded as a device would round them. */
  run(count: number, inF32?: Set<Expression>): void {
    for (const { node, kernel, out, operands } of this.steps) {
      const [a, b, c] = inF32?.has(node) ? operands.map((values) => values.map(Math.fround)) : operands;
      kernel(count, out, a, b, c);
    }
  }
}

export function compileExpression(expression: Expression): Evaluator {
  if (expression.kind === "number") return () => expression.value;
  const program = new Program([expression], 1);
  const [xs, ys, zs, ts, items] = program.inputs;
  const [result] = program.outputs;
  return (x, y, z, t, item = 0) => {
    items[0] = item;
    xs[0] = x;
    ys[0] = y;
    zs[0] = z;
    ts[0] = t;
    program.run(1);
    return result[0];
  };
}

/** Points evaluated at a time: enough to hide the cost of a call, few enough to stay in cache. */
export const BATCH = 512;

/** Functions of x, y, z and t, evaluated at up to `BATCH` points at a time. */
export type Sampler = Pick<Program, "inputs" | "outputs" | "run">;
