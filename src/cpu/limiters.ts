import { POSITIVITY_FLOOR } from "../discretisation/constants.ts";
import type { Gas } from "../physics/euler/gas.ts";

// `deviations` holds a face's values less the cell's average, one state per Gauss point.

/** Scales each variable's deviations until they lie between its `lowest` and `highest`. */
export function limitToBounds(deviations: Float64Array, lowest: Float64Array, highest: Float64Array): void {
  const width = lowest.length;
  for (let variable = 0; variable < width; variable++) {
    let scale = 1;
    for (let i = variable; i < deviations.length; i += width) {
      if (deviations[i] > highest[variable]) scale = Math.min(scale, highest[variable] / deviations[i]);
      if (deviations[i] < lowest[variable]) scale = Math.min(scale, lowest[variable] / deviations[i]);
    }
    for (let i = variable; i < deviations.length; i += width) deviations[i] *= scale;
  }
}

const trial = new Float64Array(5);

/** How much of the deviations keeps density and pressure above their floors (after Zhang and Shu). */
export function positiveShare(gas: Gas, average: Float64Array, deviations: Float64Array): number {
  const width = average.length;
  const room = 1 - POSITIVITY_FLOOR;
  let deepest = room * average[0];
  for (let start = 0; start < deviations.length; start += width)
    deepest = Math.max(deepest, -deviations[start]);
  const densityShare = (room * average[0]) / deepest;
  // Pressure is concave in the state, so it stays above the chord between average and face value.
  const pressure = gas.pressure(average);
  let drop = room * pressure;
  for (let start = 0; start < deviations.length; start += width) {
    for (let i = 0; i < width; i++) trial[i] = average[i] + densityShare * deviations[start + i];
    drop = Math.max(drop, pressure - gas.pressure(trial));
  }
  return (densityShare * room * pressure) / drop;
}
