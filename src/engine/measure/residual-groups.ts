import type { Method, Problem } from "../../scheme/problem.ts";
import { isImplicit } from "../../scheme/time/integrators.ts";

/** A residual is a step's change over this. An explicit step's change grows with its CFL number, and an implicit one's hardly does. */
export const residualUnit = (problem: Problem): number => (isImplicit(problem) ? 1 : problem.cfl);

/** The variables that share a residual: those of the flow, and then each scalar, which settles in its own time. */
export function residualGroups({
  isSteady,
  equations: { variableCount, passiveUnits = [] },
}: Method): number[][] {
  const flowCount = variableCount - passiveUnits.length;
  const groups = [[...Array(flowCount).keys()], ...passiveUnits.map((_, scalar) => [flowCount + scalar])];
  return isSteady ? groups : [];
}
