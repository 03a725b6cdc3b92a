import { dependsOn, distinctNodes } from "../../src/expression/evaluate.ts";
import type { Expression } from "../../src/expression/expression.ts";
import type { Method, Problem } from "../../src/scheme/problem.ts";
import { axisymmetricWeightCount } from "../../src/scheme/sources/axisymmetric-weights.ts";
import { CellSampler, sourceInputs } from "../../src/scheme/sources/inputs.ts";
import { texelsFor } from "../../src/wgsl/template.ts";
import { type InputCode, inputCode } from "../lib/inputs.wgsl.ts";

/** With its weight, a point then takes two texels. */
const MAX_PARAMETERS = 7;

/**
 * How a cell's record gives its averages of the `sourceInputs`. Inputs that are affine in their parameters, such as
 * f(x) g(t), need only the parameters' averages. Others take a row for each quadrature point: the parameters there,
 * then its weight.
 */
export interface SourceLayout {
  inputs: InputCode;
  isAveraged: boolean;
  isTimeDependent: boolean;
  rows: number;
  rowTexels: number;
}

/** The degree of each node as a polynomial in the parts that depend on position alone. */
function degrees(inputs: Expression[]): Map<Expression, number> {
  const found = new Map<Expression, number>();
  const timed = new Set<Expression>();
  for (const node of distinctNodes(inputs)) {
    if (node.kind !== "operation") {
      if (node.kind === "variable" && node.name === "t") timed.add(node);
      found.set(node, Number(node.kind === "variable" && node.name !== "t"));
      continue;
    }
    const parts = node.operands.map((operand) => found.get(operand) as number);
    const most = Math.max(...parts);
    const { operation } = node;
    const isLinear =
      ["+", "-", "negate"].includes(operation) ||
      (operation === "/" && parts[1] === 0) ||
      (operation === "?:" && parts[0] === 0);
    if (node.operands.some((operand) => timed.has(operand))) timed.add(node);
    if (!timed.has(node) || isLinear || most === 0) found.set(node, most);
    else found.set(node, operation === "*" ? parts[0] + parts[1] : Infinity);
  }
  return found;
}

/** The same inputs with each coordinate tied to the time, so that the coordinates are their only parameters. */
function ofCoordinates(inputs: Expression[]): Expression[] {
  const never: Expression = {
    kind: "operation",
    operation: "*",
    operands: [
      { kind: "number", value: 0 },
      { kind: "variable", name: "t" },
    ],
  };
  const tied = new Map<Expression, Expression>();
  const tiedOf = (node: Expression): Expression => tied.get(node) ?? node;
  for (const node of distinctNodes(inputs)) {
    if (node.kind === "operation") tied.set(node, { ...node, operands: node.operands.map(tiedOf) });
    else if (node.kind === "variable" && node.name !== "t")
      tied.set(node, { kind: "operation", operation: "+", operands: [node, never] });
  }
  return inputs.map(tiedOf);
}

export function sourceLayout(expressions: Expression[], points: number): SourceLayout {
  const degreeOf = degrees(expressions);
  const isAveraged = expressions.every((input) => (degreeOf.get(input) as number) <= 1);
  let inputs = inputCode(expressions);
  if (!isAveraged && inputs.parameters.length > MAX_PARAMETERS)
    inputs = inputCode(ofCoordinates(expressions));
  return {
    inputs,
    isAveraged,
    isTimeDependent: expressions.some((input) => dependsOn(input, "t")),
    rows: isAveraged ? 1 : points,
    rowTexels: texelsFor(inputs.parameters.length + Number(!isAveraged)),
  };
}

export function sourceLayoutOf(problem: Problem): SourceLayout {
  return sourceLayout(sourceInputs(problem), new CellSampler(problem, []).quadrature.weights.length);
}

export const axisymmetricTexels = (method: Method, faceCount: number): number =>
  method.equations.hasAxisymmetricSource ? texelsFor(axisymmetricWeightCount(method, faceCount)) : 0;
