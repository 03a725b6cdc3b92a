import type { Totals } from "../discretisation/engine.ts";
import { sideWeights, wideSum } from "../discretisation/measure.ts";
import type { Problem } from "../discretisation/problem.ts";
import type { StateFunction } from "../physics/equation-set.ts";
import type { FaceValues } from "./face-values.ts";

/** Over the cells that have `volumes`. */
export function totalsOf(
  { equations: { totals, width }, steady }: Problem,
  volumes: Float64Array,
  state: Float64Array,
  change: Float64Array,
): Totals {
  return {
    totals: totals.map(({ kind, value }) =>
      kind === "integral"
        ? wideSum(volumes.length, (place) => volumes[place] * value(state, place * width))
        : [volumes.reduce((least, _, place) => Math.min(least, value(state, place * width)), Infinity)],
    ),
    squaredChanges: wideSum(steady ? volumes.length : 0, (place) => change[place * width] ** 2),
  };
}

export function meanPressures(problem: Problem, faceValues: FaceValues, sides: Int32Array): Float64Array {
  const { width } = problem.equations;
  const pressure = problem.equations.pressure as StateFunction;
  const weightsOf = sideWeights(problem);
  return Float64Array.from(sides, (side) => {
    const first = faceValues.slotOf(side) * faceValues.pointsPerSide;
    return weightsOf(side).reduce(
      (mean, weight, point) => mean + weight * pressure(faceValues.values, (first + point) * width),
      0,
    );
  });
}
