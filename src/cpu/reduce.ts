import type { Totals } from "../engine/engine.ts";
import { sideWeights, wideSum } from "../engine/measure/measure.ts";
import { type Equations, stateReader } from "../physics/index.ts";
import type { Problem } from "../scheme/problem.ts";
import type { FaceValues } from "./reconstruct/face-values.ts";

/** Over the cells that have `volumes`. */
export function totalsOf(
  { equations, localTimeSteps }: Problem,
  volumes: Float64Array,
  state: Float64Array,
  change: Float64Array,
): Totals {
  const { totals, width, library } = equations;
  const stateOf = stateReader(equations);
  return {
    totals: totals.map(({ kind, of, variable, sign = 1 }) => {
      const term = library.f64(of);
      const value = (place: number): number => sign * term(stateOf(state, place), variable);
      return kind === "integral"
        ? wideSum(volumes.length, (place) => volumes[place] * value(place))
        : [volumes.reduce((least, _, place) => Math.min(least, value(place)), Infinity)];
    }),
    squaredChanges: wideSum(localTimeSteps ? volumes.length : 0, (place) => change[place * width] ** 2),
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
  { width, library }: Equations,
  sums: Float64Array,
  ends: Float64Array[],
  dt: number,
): void {
  const [primitives, stateOf] = [library.f64("primitives"), stateReader({ width })];
  for (const state of ends) {
    for (let start = 0; 2 * start < sums.length; start += width) {
      const primitive = primitives(stateOf(state, start / width));
      for (let i = 0; i < width; i++) sums[2 * start + i] += 0.5 * dt * primitive[i];
    }
  }
}
