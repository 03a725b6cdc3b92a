import type { Evaluator, Expression } from "./expression.ts";
import { KERNELS, type Kernel, tableKernel } from "./operations.ts";

const VARIABLES = ["x", "y", "z", "t"] as const;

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

/** Evaluates several expressions at up to `capacity` points at a time. What they share is computed once. */
export class Program {
  /** x, y, z and t at each point, for the caller to fill. */
  readonly inputs: Float64Array[];
  /** The values of each expression. These may alias the inputs or each other, so only read them. */
  readonly outputs: Float64Array[];
  private readonly steps: { kernel: Kernel; out: Float64Array; operands: Float64Array[] }[] = [];

  constructor(expressions: readonly Expression[], capacity: number) {
    this.inputs = VARIABLES.map(() => new Float64Array(capacity));
    const registers = new Map<Expression, Float64Array>();
    const registerOf = (node: Expression): Float64Array => registers.get(node) as Float64Array;
    for (const node of distinctNodes(expressions)) {
      const out =
        node.kind === "variable" ? this.inputs[VARIABLES.indexOf(node.name)] : new Float64Array(capacity);
      registers.set(node, out);
      if (node.kind === "number") out.fill(node.value);
      if (node.kind === "operation") {
        const [a, b = a, c = a] = node.operands.map(registerOf);
        this.steps.push({
          kernel: node.operation === "table" ? tableKernel(node.curve) : KERNELS[node.operation],
          out,
          operands: [a, b, c],
        });
      }
    }
    this.outputs = expressions.map(registerOf);
  }

  run(count: number): void {
    for (const { kernel, out, operands } of this.steps)
      kernel(count, out, operands[0], operands[1], operands[2]);
  }
}

export function compileExpression(expression: Expression): Evaluator {
  if (expression.kind === "number") return () => expression.value;
  const program = new Program([expression], 1);
  const [xs, ys, zs, ts] = program.inputs;
  const [result] = program.outputs;
  return (x, y, z, t) => {
    xs[0] = x;
    ys[0] = y;
    zs[0] = z;
    ts[0] = t;
    program.run(1);
    return result[0];
  };
}
