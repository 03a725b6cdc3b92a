// Face values of density and pressure stay above this fraction of the cell's average, after Zhang and Shu (2010).
const POSITIVITY_FLOOR = 0.1;

// A face that holds much more than the average can carry off more than the cell has. So the floor also holds for what is
// left: the average less a multiple of the face's mean deviation. The multiple is half the ratio of kinetic to internal
// energy, from 1 to this: a stage replaces most of a cell's gas in hypersonic flow, and what comes in may bring no pressure.
const MAX_MULTIPLE = 8.0;

fn gas_positivity(average: State, d: Deviations) -> f32 {
  let p = pressure(average);
  let coldness = GAMMA_LESS_ONE * energy(average) / max(p, TINY) - 1.0;
  var sum = State();
  for (var q = 0; q < POINTS; q++) { sum += d[q]; }
  let remainder = (-1.0 / f32(POINTS) * clamp(0.5 * coldness, 1.0, MAX_MULTIPLE)) * sum;
  let density_room = (1.0 - POSITIVITY_FLOOR) * density(average);
  var deepest = -density(remainder);
  for (var q = 0; q < POINTS; q++) { deepest = max(deepest, -density(d[q])); }
  let theta = select(1.0, density_room / max(deepest, density_room), deepest > density_room);
  // Pressure is concave in the state, so it stays above the chord between average and face value.
  let pressure_room = (1.0 - POSITIVITY_FLOOR) * p;
  var drop = p - pressure(average + theta * remainder);
  for (var q = 0; q < POINTS; q++) { drop = max(drop, p - pressure(average + theta * d[q])); }
  return select(theta, theta * pressure_room / max(drop, pressure_room), drop > pressure_room);
}
