import { distinctNodes } from "../../expression/evaluate.ts";
import { type Expression, placeholder } from "../../expression/expression.ts";
import { constant } from "../../expression/parse.ts";
import { constantsOf, EQUATION_SETS } from "../../physics/index.ts";
import { viewExpressions } from "../../physics/view.ts";
import type { Problem } from "../../scheme/problem.ts";
import { components } from "../../wgsl/state.ts";
import { float } from "../../wgsl/template.ts";

export interface DrawnField {
  label: string;
  /** Its value in the case's units, as an expression of `primitive: State`. It holds numbers, and none of the user's text. */
  wgsl: string;
}

/** The equations' views, and then each quantity that is in none of them, such as a scalar of the case's own. */
export function drawnFields({ equations, scales }: Problem): DrawnField[] {
  const { quantities: all, views } = EQUATION_SETS[equations.type];
  const primitives = new Map(all.map(({ key }) => [key, constant(0)]));
  const code = new Map<Expression, string>();
  const parts = components(equations.variableCount, "primitive");
  for (const [index, { key, unit }] of equations.quantities.entries()) {
    const node = placeholder();
    primitives.set(key, node);
    code.set(node, `(${float(unit(scales))} * ${parts[index]})`);
  }
  // A component along an axis that the mesh lacks is the constant 0.
  const formed = [...viewExpressions(views, primitives, constantsOf(equations.parameters))]
    .filter(([, node]) => node.kind !== "number")
    .map(([name, node]) => ({ label: views[name].label, node }));
  const used = distinctNodes(formed.map(({ node }) => node));
  const others = equations.quantities
    .map(({ key, name }) => ({ label: name, node: primitives.get(key) as Expression }))
    .filter(({ node }) => !used.has(node));
  return [...formed, ...others].map(({ label, node }) => ({ label, wgsl: spelt(node, code) }));
}

/** Enough WGSL for the views' formulas: arithmetic, and functions that WGSL has. */
function spelt(node: Expression, code: Map<Expression, string>): string {
  if (node.kind === "number") return float(node.value);
  if (node.kind === "variable") return code.get(node) as string;
  const operands = node.operands.map((operand) => spelt(operand, code));
  if (node.operation === "hypot") return `length(vec2f(${operands}))`;
  return /^\w/.test(node.operation)
    ? `${node.operation}(${operands})`
    : `(${operands.join(` ${node.operation} `)})`;
}
