// The same for a gas.

// Rounding leaves the pressure of a fast, cold stream noisy, so it counts as if it had this share of the kinetic energy.
const COLD_SHARE = 1e-3;
// The shear of a slow flow is judged against its range of velocity, down to this Mach number.
const MIN_SHEAR_MACH = 0.1;

fn gas_sharpness(average: State, second_difference: State) -> f32 {
  let p = pressure(average) + COLD_SHARE * kinetic_energy(average);
  let sound = sqrt(GAMMA * p / density(average));
  let speed = clamp(FEATURE_RANGE, MIN_SHEAR_MACH * sound, sound);
  var sharpest = max(abs(density(second_difference)) / density(average), abs(energy(second_difference)) / p);
  for (var k = DIMENSION + 2; k < VARIABLES; k++) { sharpest = max(sharpest, abs(variable(second_difference, k)) / SCALAR_SIZES[k]); }
  return max(sharpest, length(momentum(second_difference)) / speed);
}

fn turned_gas(s: State, first_row: vec2f, second_row: vec2f) -> State {
  let m = vec2f(variable(s, 1), variable(s, 2));
  return with_variable(with_variable(s, 1, dot(first_row, m)), 2, dot(second_row, m));
}
