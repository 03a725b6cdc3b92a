// HLLC keeps contacts and shear layers, but lets a strong shock break up along its front: the carbuncle. So it gives way
// to HLL as the pressures that a face sees come to differ by these fractions of the least.
const SHOCK_ONSET = 0.1;
const SHOCK_FULL = 0.4;

// A face sees both cells' averages, and both sides' values at all its Gauss points. So one that runs across the front
// finds the shock too, and that is where the carbuncle grows.
fn widened_by_pressure(range: vec2f, s: State) -> vec2f { return vec2f(min(range.x, pressure(s)), max(range.y, pressure(s))); }

fn hll_hllc_flux(left: State, right: State, n: Vector, pressures: vec2f) -> State {
  let shock = saturate((pressures.y / max(pressures.x, TINY) - (1.0 + SHOCK_ONSET)) * (1.0 / (SHOCK_FULL - SHOCK_ONSET)));
  let speeds = einfeldt_speeds(left, right, n);
  let sharp = three_wave_flux(left, right, n, speeds);
  return sharp + shock * (two_wave_flux(left, right, n, speeds) - sharp);
}
