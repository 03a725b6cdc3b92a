import { dependsOn } from "../expression/evaluate.ts";
import type { Expression } from "../expression/expression.ts";
import { timeScale } from "./cell-metrics.ts";
import { inSolverUnits } from "./faces.ts";
import type { Method, Problem } from "./problem.ts";

/** Whether a cell's rate has terms besides what flows through its faces. */
export const hasCellTerms = ({ equations, source }: Method): boolean =>
  source !== undefined || equations.gravity !== undefined || equations.hasAxisymmetricSource === true;

/** What those terms need the cell's average of, in solver units: the source, then gravity. */
export function cellInputs(problem: Problem): Expression[] {
  const { equations, scales, source = [] } = problem;
  const time = timeScale(problem);
  return [
    ...source.map((rate, i) => inSolverUnits(rate, equations.units[i](scales) / time)),
    ...(equations.gravity ?? []).map((part) => inSolverUnits(part, scales.velocity / time)),
  ];
}

export const hasTimedCellTerms = (problem: Problem): boolean =>
  cellInputs(problem).some((input) => dependsOn(input, "t"));
