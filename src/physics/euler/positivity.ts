import { float, unroll } from "../../common/wgsl.ts";
import type { Gas } from "./gas.ts";

/** Face values of density and pressure stay above this share of the cell's average, after Zhang and Shu. */
const POSITIVITY_FLOOR = 0.1;

const trial = new Float64Array(5);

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

export function positivityCode(points: number): string {
  return /* wgsl */ `
fn positive_share(average: State, d: Points) -> f32 {
  let density_room = ${float(1 - POSITIVITY_FLOOR)} * density(average);
  var deepest = 0.0;
  ${unroll(points, (q) => `deepest = max(deepest, -density(d[${q}]));`)}
  let share = select(1.0, density_room / max(deepest, density_room), deepest > density_room);
  // Pressure is concave in the state, so it stays above the chord between average and face value.
  let p = pressure(average);
  let pressure_room = ${float(1 - POSITIVITY_FLOOR)} * p;
  var drop = 0.0;
  ${unroll(points, (q) => `drop = max(drop, p - pressure(average + share * d[${q}]));`)}
  return select(share, share * pressure_room / max(drop, pressure_room), drop > pressure_room);
}`;
}
