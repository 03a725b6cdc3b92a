import type { Totals } from "../engine/engine.ts";
import { sideWeights, wideSum } from "../engine/measure/measure.ts";
import { residualGroups } from "../engine/measure/residual-groups.ts";
import { type Equations, stateReader } from "../physics/index.ts";
import type { Problem } from "../scheme/problem.ts";
import type { FaceValues } from "./reconstruct/face-values.ts";

/** Over the cells that have `volumes`. */
export function totalsOf(
  problem: Problem,
  volumes: Float64Array,
  state: Float64Array,
  change: Float64Array,
): Totals {
  const { equations } = problem;
  const { totals, variableCount, library } = equations;
  const stateOf = stateReader(equations);
  return {
    totals: totals.map(({ kind, of, variable, sign = 1 }) => {
      const term = library.f64(of);
      const value = (localIndex: number): number => sign * term(stateOf(state, localIndex), variable);
      return kind === "integral"
        ? wideSum(volumes.length, (localIndex) => volumes[localIndex] * value(localIndex))
        : [volumes.reduce((least, _, localIndex) => Math.min(least, value(localIndex)), Infinity)];
    }),
    squaredChanges: residualGroups(problem).map((group) =>
      wideSum(volumes.length, (localIndex) =>
        group.reduce((sum, i) => sum + change[localIndex * variableCount + i] ** 2, 0),
      ),
    ),
  };
}

export function meanPressures(problem: Problem, faceValues: FaceValues, sides: Int32Array): Float64Array {
  const [pressure, stateOf] = [problem.equations.library.f64("pressure"), stateReader(problem.equations)];
  const weightsOf = sideWeights(problem);
  return Float64Array.from(sides, (side) => {
    const first = faceValues.slotOf(side) * faceValues.pointsPerSide;
    return weightsOf(side).reduce(
      (mean, weight, point) => mean + weight * pressure(stateOf(faceValues.values, first + point)),
      0,
    );
  });
}

/** Adds a step of size `dt` to the time sums. In f64 there is no need to keep what rounding drops. */
export function addStep(
  { variableCount, library }: Equations,
  sums: Float64Array,
  ends: Float64Array[],
  dt: number,
): void {
  const [primitives, stateOf] = [library.f64("primitives"), stateReader({ variableCount })];
  for (const state of ends) {
    for (let start = 0; 2 * start < sums.length; start += variableCount) {
      const primitive = primitives(stateOf(state, start / variableCount));
      for (let i = 0; i < variableCount; i++) sums[2 * start + i] += 0.5 * dt * primitive[i];
    }
  }
}
