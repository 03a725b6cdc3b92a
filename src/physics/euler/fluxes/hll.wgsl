// Harten, Lax and van Leer (1983). Like every flux here, it is one state's own flux plus a correction that is exactly
// zero between equal states, so that uniform flow stays uniform.
fn hll_flux(left: State, right: State, n: Vector, pressures: vec2f) -> State {
  return two_wave_flux(left, right, n, einfeldt_speeds(left, right, n));
}

// The flux of the one state between two waves S_L ≤ 0 ≤ S_R: F_L + S_L (S_R (U_R − U_L) − (F_R − F_L)) / (S_R − S_L).
fn two_wave_flux(left: State, right: State, n: Vector, speeds: vec2f) -> State {
  let slowest = min(speeds.x, 0.0);
  let fastest = max(speeds.y, 0.0);
  let left_flux = euler_flux(left, n);
  return left_flux + (slowest / (fastest - slowest)) * (fastest * (right - left) - (euler_flux(right, n) - left_flux));
}

// Einfeldt (1988): the outermost of each side's own wave and that of the Roe average.
fn einfeldt_speeds(left: State, right: State, n: Vector) -> vec2f {
  let weight = 1.0 / (1.0 + sqrt(density(left) * (1.0 / density(right))));
  let slip = velocity(right) - velocity(left);
  let u = dot(velocity(left) + weight * slip, n);
  let left_c = sound_speed(left);
  let right_c = sound_speed(right);
  // (γ − 1)(H − u²/2) of the Roe average, rearranged so that nothing cancels at high Mach numbers.
  let c = sqrt(mix(left_c * left_c, right_c * right_c, weight) + 0.5 * GAMMA_LESS_ONE * weight * (1.0 - weight) * dot(slip, slip));
  return vec2f(min(dot(velocity(left), n) - left_c, u - c), max(dot(velocity(right), n) + right_c, u + c));
}
