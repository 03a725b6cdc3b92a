import { float, list, unroll } from "../../common/wgsl.ts";
import { type Gas, MOST_WIDTH } from "./gas.ts";

/** Face values of density and pressure stay above this share of the cell's average, after Zhang and Shu. */
const POSITIVITY_FLOOR = 0.1;

/**
 * A face that holds much more than the average can carry off more than the cell has. So the floor also holds for
 * what is left, the average less a multiple of the face's mean deviation. The multiple is half the ratio of kinetic
 * to internal energy, within these bounds: a stage replaces most of a cell's gas in hypersonic flow, and what comes
 * in may bring no pressure.
 */
const MULTIPLE = { least: 1, greatest: 8 };

const trial = new Float64Array(MOST_WIDTH);
const remainder = new Float64Array(MOST_WIDTH);

export function positiveShare(gas: Gas, average: Float64Array, deviations: Float64Array): number {
  const width = average.length;
  const room = 1 - POSITIVITY_FLOOR;
  const pressure = gas.pressure(average);
  const coldness = ((gas.gamma - 1) * gas.kineticEnergy(average)) / pressure;
  const multiple = Math.min(Math.max(coldness / 2, MULTIPLE.least), MULTIPLE.greatest);
  for (let i = 0; i < width; i++) {
    let sum = 0;
    for (let at = i; at < deviations.length; at += width) sum += deviations[at];
    remainder[i] = (-multiple * sum * width) / deviations.length;
  }
  let deepest = Math.max(room * average[0], -remainder[0]);
  for (let start = 0; start < deviations.length; start += width)
    deepest = Math.max(deepest, -deviations[start]);
  const densityShare = (room * average[0]) / deepest;
  // Pressure is concave in the state, so it stays above the chord between average and face value.
  for (let i = 0; i < width; i++) trial[i] = average[i] + densityShare * remainder[i];
  let drop = Math.max(room * pressure, pressure - gas.pressure(trial));
  for (let start = 0; start < deviations.length; start += width) {
    for (let i = 0; i < width; i++) trial[i] = average[i] + densityShare * deviations[start + i];
    drop = Math.max(drop, pressure - gas.pressure(trial));
  }
  return (densityShare * room * pressure) / drop;
}

export function positivityCode(points: number): string {
  return /* wgsl */ `
fn positive_share(average: State, d: Points) -> f32 {
  let p = pressure(average);
  let coldness = (GAMMA - 1.0) * energy(average) / max(p, 1e-30) - 1.0;
  let multiple = clamp(0.5 * coldness, ${float(MULTIPLE.least)}, ${float(MULTIPLE.greatest)});
  let remainder = (${float(-1 / points)} * multiple) * (${list(points, (q) => `d[${q}]`, " + ")});
  let density_room = ${float(1 - POSITIVITY_FLOOR)} * density(average);
  var deepest = -density(remainder);
  ${unroll(points, (q) => `deepest = max(deepest, -density(d[${q}]));`)}
  let share = select(1.0, density_room / max(deepest, density_room), deepest > density_room);
  // Pressure is concave in the state, so it stays above the chord between average and face value.
  let pressure_room = ${float(1 - POSITIVITY_FLOOR)} * p;
  var drop = p - pressure(average + share * remainder);
  ${unroll(points, (q) => `drop = max(drop, p - pressure(average + share * d[${q}]));`)}
  return select(share, share * pressure_room / max(drop, pressure_room), drop > pressure_room);
}`;
}
