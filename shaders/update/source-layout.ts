import { dependsOn, rewritten } from "../../src/expression/evaluate.ts";
import type { Expression } from "../../src/expression/expression.ts";
import { operate } from "../../src/expression/expression.ts";
import { constant } from "../../src/expression/parse.ts";
import type { Method, Problem } from "../../src/scheme/problem.ts";
import { axisymmetricWeightCount } from "../../src/scheme/sources/axisymmetric-weights.ts";
import { CellSampler, isSeparable, sourceInputs } from "../../src/scheme/sources/inputs.ts";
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

/** The same inputs with each coordinate tied to the time, so that the coordinates are their only parameters. */
function ofCoordinates(inputs: Expression[]): Expression[] {
  const never = operate("*", constant(0), { kind: "variable", name: "t" });
  return rewritten(inputs, (node, copy) =>
    node.kind === "variable" && "xyz".includes(node.name) ? operate("+", node, never) : copy,
  );
}

export function sourceLayout(expressions: Expression[], points: number): SourceLayout {
  const isAveraged = isSeparable(expressions);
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
