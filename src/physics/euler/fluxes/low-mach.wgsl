// @given fn riemann_flux(left: State, right: State, n: Vector, pressures: vec2f) -> State

// Flow below this Mach number is slow. Faster flow loses little to the upwind flux, and a coarse mesh needs its damping.
const SLOW_MACH = 0.2;
// A jump in pressure of this fraction of the two sides' sum is a shock, and keeps the whole jump in velocity.
const SHOCK_JUMP = 0.05;

// An upwind flux damps a jump in velocity at the speed of sound, which wears slow flow away. In slow flow this scales the jump by the
// Mach number first, and keeps each side's density and pressure (Thornber et al. 2008).
fn low_mach_flux(left: State, right: State, n: Vector, pressures: vec2f) -> State {
  let p = max(vec2f(pressure(left), pressure(right)), vec2f(TINY));
  let machs_squared = 2.0 * vec2f(kinetic_energy(left), kinetic_energy(right)) / (GAMMA * p);
  let mach = sqrt(max(machs_squared.x, machs_squared.y));
  let shock = abs(p.y - p.x) / (SHOCK_JUMP * (p.x + p.y));
  let shift = 0.5 * (1.0 - min(1.0, max(mach * (1.0 / SLOW_MACH), shock))) * (velocity(right) - velocity(left));
  return riemann_flux(sped_up(left, shift), sped_up(right, -shift), n, pressures);
}

fn sped_up(s: State, shift: Vector) -> State {
  return s + conserved(0.0, density(s) * shift, dot(shift, momentum(s) + 0.5 * density(s) * shift));
}
