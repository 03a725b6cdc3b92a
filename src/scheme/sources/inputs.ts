import { dependsOn, distinctNodes, Program } from "../../expression/evaluate.ts";
import type { Expression } from "../../expression/expression.ts";
import { CellQuadrature } from "../../mesh/geometry/cell-quadrature.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Method, Problem } from "../problem.ts";
import { rescaledForF32 } from "../samples.ts";
import { inSolverUnits } from "../side-points.ts";
import { timeScale } from "../time/step-bounds.ts";

/** Whether a cell's rate has terms besides what flows through its faces. */
export const hasSources = ({ equations, source }: Method): boolean =>
  source !== undefined || equations.gravity !== undefined || equations.hasAxisymmetricSource === true;

/** What those terms need the cell's average of, in solver units: the source, then gravity. */
export function sourceInputs(problem: Problem): Expression[] {
  const { equations, scales, source = [] } = problem;
  const time = timeScale(problem);
  return rescaledForF32(problem, [
    ...source.map((rate, i) => inSolverUnits(rate, equations.units[i](scales) / time)),
    ...(equations.gravity ?? []).map((part) => inSolverUnits(part, scales.velocity / time)),
  ]);
}

export const hasTimedSources = (problem: Problem): boolean =>
  sourceInputs(problem).some((input) => dependsOn(input, "t"));

/** Evaluates expressions at the quadrature points of one cell at a time. The rule has the degree of the fits. */
export class CellSampler {
  readonly quadrature: CellQuadrature;
  /** By expression, then by point. */
  readonly values: Float64Array[];
  private readonly mesh: Mesh;
  private readonly program: Program;

  constructor({ mesh, scheme }: Problem, expressions: Expression[]) {
    this.mesh = mesh;
    this.quadrature = new CellQuadrature(mesh.dimension, scheme.order - 1);
    this.program = new Program(expressions, this.quadrature.weights.length);
    this.values = this.program.outputs;
  }

  sample(cell: number, time: number): void {
    const { quadrature, program, mesh } = this;
    quadrature.placeOnCell(mesh, cell);
    for (let axis = 0; axis < mesh.dimension; axis++) {
      for (let q = 0; q < quadrature.count; q++)
        program.inputs[axis][q] = quadrature.points[q * mesh.dimension + axis];
    }
    program.inputs[3].fill(time);
    program.inputs[4].fill(cell);
    program.run(quadrature.count);
  }

  /** Summed as differences from the first value, so that a uniform one is uniform to the bit. */
  average(expression: number): number {
    const { weights, count } = this.quadrature;
    const values = this.values[expression];
    let sum = 0;
    for (let q = 1; q < count; q++) sum += weights[q] * (values[q] - values[0]);
    return values[0] + sum;
  }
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

/** Whether the inputs are affine in the parts that depend on position alone, as f(x) g(t) is. */
export function isSeparable(inputs: Expression[]): boolean {
  const degreeOf = degrees(inputs);
  return inputs.every((input) => (degreeOf.get(input) as number) <= 1);
}
