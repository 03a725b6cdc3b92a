import { distinctNodes, nodesOf, Program } from "./evaluate.ts";
import { type Expression, operate } from "./expression.ts";
import { constant } from "./parse.ts";

/** Rows of x, y, z and t that stand for all at which some expressions will be evaluated. */
export type Samples = number[][];

/** Within 2 to the ± this, even a product of three such values fits f32. */
const SAFE_EXPONENT = 40;
const ALIKE = ["+", "-", "negate", "abs", "min", "max", "hypot"];
const UNITLESS = ["<", "<=", ">", ">=", "==", "!=", "atan2"];
const LOGICAL = ["&&", "||", "!"];

function valuesAt(expressions: Expression[], samples: Samples, inF32?: Set<Expression>): Float64Array[] {
  const program = new Program(expressions, samples.length);
  for (let axis = 0; axis < 4; axis++) program.inputs[axis].set(samples.map((row) => row[axis]));
  program.run(samples.length, inF32);
  return program.outputs;
}

const sizeOf = (values: Float64Array): number =>
  values.reduce((most, value) => (Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most), 0);

const times = (value: Expression, factor: number): Expression =>
  factor === 1
    ? value
    : value.kind === "number"
      ? constant(value.value * factor)
      : operate("*", value, constant(factor));

/**
 * The same expressions, with each part that depends on t divided by a power of two near its size. A device evaluates those
 * parts in f32, where the cube of a distance in metres may overflow.
 */
export function rescaled(expressions: Expression[], samples: Samples): Expression[] {
  const timed = nodesOf(expressions, "t");
  if (timed.size === 0) return expressions;
  const nodes = [...distinctNodes(expressions)];
  const exponents = valuesAt(nodes, samples).map((values) => Math.round(Math.log2(sizeOf(values) || 1)));
  if (exponents.every((exponent) => Math.abs(exponent) <= SAFE_EXPONENT)) return expressions;
  const scales = new Map(nodes.map((node, i) => [node, 2 ** exponents[i]]));
  const scaleOf = (node: Expression): number => scales.get(node) as number;
  const done = new Map<Expression, Expression>();
  /** The node's value in this unit. */
  const inUnit = (node: Expression, unit: number): Expression =>
    timed.has(node) ? times(done.get(node) as Expression, scaleOf(node) / unit) : times(node, 1 / unit);

  const overScale = (node: Expression): Expression => {
    const scale = scaleOf(node);
    if (node.kind !== "operation") return times(node, 1 / scale);
    const { operation, operands } = node;
    const [a, b] = operands;
    const own = operands.map((operand) => inUnit(operand, scaleOf(operand)));
    if (node.operation === "table") {
      const curve = { xs: node.curve.xs.map((x) => x / scaleOf(a)), ys: node.curve.ys.map((y) => y / scale) };
      return { ...node, operands: own, curve };
    }
    const applied = (factor: number, to = own): Expression =>
      times({ ...node, operands: to }, factor / scale);
    const common = Math.max(...operands.map(scaleOf));
    const inCommon = operands.map((operand) => inUnit(operand, common));
    if (ALIKE.includes(operation)) return applied(common, inCommon);
    if (UNITLESS.includes(operation)) return applied(1, inCommon);
    if (LOGICAL.includes(operation)) return applied(1);
    if (operation === "?:") return applied(scale, [own[0], inUnit(b, scale), inUnit(operands[2], scale)]);
    if (operation === "*") return applied(scaleOf(a) * scaleOf(b));
    if (operation === "/") return applied(scaleOf(a) / scaleOf(b));
    if (operation === "sqrt") return applied(Math.sqrt(scaleOf(a)));
    if (operation === "pow" && b.kind === "number") return applied(scaleOf(a) ** b.value, [own[0], b]);
    if (operation === "log")
      return times(operate("+", operate("log", own[0]), constant(Math.log(scaleOf(a)))), 1 / scale);
    if (operation === "exp") return operate("exp", operate("-", inUnit(a, 1), constant(Math.log(scale))));
    return applied(
      1,
      operands.map((operand) => inUnit(operand, 1)),
    );
  };
  for (const node of timed) done.set(node, overScale(node));
  return expressions.map((expression) => inUnit(expression, 1));
}

/** Whether f32 gives each expression within a thousandth of its size. A jump may fall otherwise at a few samples. */
export function fitsF32(expressions: Expression[], samples: Samples): boolean {
  const [exact, rounded] = [undefined, nodesOf(expressions, "t")].map((inF32) =>
    valuesAt(expressions, samples, inF32),
  );
  return exact.every((values, i) => {
    const allowed = 1e-3 * sizeOf(values);
    const misses = values.filter(
      (value, at) => Number.isFinite(value) && !(Math.abs(value - rounded[i][at]) <= allowed),
    );
    return misses.length <= 0.02 * samples.length;
  });
}
