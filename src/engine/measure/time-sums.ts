import type { Problem } from "../../scheme/problem.ts";
import { timeScale } from "../../scheme/time/step-bounds.ts";

/**
 * The *time sums* are each primitive variable's integral over time since `averageFrom`, by the trapezoidal rule on
 * every step, in solver units. A cell has them all, and then what rounding has dropped from each.
 */
export const sumsPerCell = ({ equations }: Pick<Problem, "equations">): number => 2 * equations.variableCount;

/** Times within this factor count as one: 3 × 0.1 is not 0.3, and no step could be as short as their gap. */
const SAME = 1 + 1e-9;

/** Whether the step from this time on counts. */
export const isAveraging = ({ averageFrom = Infinity }: Problem, time: number): boolean =>
  SAME * time >= averageFrom;

/** Whether a step before this time has counted. */
export const hasAveraged = ({ averageFrom = Infinity }: Problem, time: number): boolean =>
  time > SAME * averageFrom;

/** Where steps from `time` toward `until` must stop, so that none spans the start of the window. */
export function stopForAverages(problem: Problem, time: number, until: number): number {
  return !isAveraging(problem, time) && hasAveraged(problem, until) ? (problem.averageFrom as number) : until;
}

/** The primitive variables' means up to `time`, in solver units. */
export function meansOf(problem: Problem, sums: Float64Array, time: number): Float64Array {
  const { variableCount } = problem.equations;
  const span = (time - (problem.averageFrom ?? 0)) / timeScale(problem);
  return new Float64Array(sums.length / 2).map((_, at) => {
    const first = 2 * at - (at % variableCount);
    return (sums[first] + sums[first + variableCount]) / span;
  });
}
