// One shock or rarefaction that takes a gas to the pressure p e^x (Toro 2009, section 4.2). The logarithm x keeps the
// formulas' digits where γ is near 1.

// The velocity that the wave adds in its own direction, and its derivative by x.
fn wave_velocity(gas: State, x: f32) -> vec2f {
  let c = sound_speed(gas);
  let z = 0.5 * GAMMA_LESS_ONE / GAMMA;
  if (x <= 0.0) { return (c / GAMMA) * vec2f(expm1(z * x) / z, exp(z * x)); }
  let rise = expm1(x);
  let mach_squared = 1.0 + (1.0 - z) * rise;
  return (c / (GAMMA * sqrt(mach_squared))) * vec2f(rise, (1.0 + rise) * (1.0 - 0.5 * (1.0 - z) * rise / mach_squared));
}

// The gas behind the wave, which travels along `way`.
fn behind_wave(gas: State, x: f32, way: Vector) -> State {
  let ratio = exp(x);
  let m = GAMMA_LESS_ONE / (GAMMA + 1.0);
  let compression = select(exp(x / GAMMA), (ratio + m) / (m * ratio + 1.0), x > 0.0);
  return from_primitive(compression * density(gas), velocity(gas) + wave_velocity(gas, x).x * way, ratio * pressure(gas));
}
