import type { Problem } from "../../scheme/problem.ts";

/** In solver units. A variable with a smaller range is uniform. */
const MIN_RANGE = 1e-9;
/** The fraction of a variable's range that two neighbours differ by at a jump. */
const JUMP = 0.5;

/** Each variable's range, or undefined if it jumps between neighbours. */
export function smoothRanges(
  {
    mesh: { sideTwins, sideCells, sideShifts, transforms },
    equations: { variableCount },
  }: Pick<Problem, "mesh" | "equations">,
  state: Float64Array,
): (number | undefined)[] {
  return Array.from({ length: variableCount }, (_, i) => {
    let [least, greatest] = [Infinity, -Infinity];
    for (let at = i; at < state.length; at += variableCount) {
      least = Math.min(least, state[at]);
      greatest = Math.max(greatest, state[at]);
    }
    if (greatest - least < MIN_RANGE) return 0;
    for (let side = 0; side < sideTwins.length; side++) {
      if (sideTwins[side] < side || transforms?.[sideShifts[side]]) continue;
      const difference =
        state[sideCells[side] * variableCount + i] - state[sideCells[sideTwins[side]] * variableCount + i];
      if (Math.abs(difference) > JUMP * (greatest - least)) return undefined;
    }
    return greatest - least;
  });
}
