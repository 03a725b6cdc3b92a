import type { Method } from "../../scheme/problem.ts";

/** The variables that share a residual: those of the flow, and then each scalar, which settles in its own time. */
export function residualGroups({
  isSteady,
  equations: { variableCount, passiveUnits = [] },
}: Method): number[][] {
  const flowCount = variableCount - passiveUnits.length;
  const groups = [[...Array(flowCount).keys()], ...passiveUnits.map((_, scalar) => [flowCount + scalar])];
  return isSteady ? groups : [];
}
