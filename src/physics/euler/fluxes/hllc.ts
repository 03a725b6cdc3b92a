import { eulerFlux, type RiemannFlux } from "./flux.ts";
import { WAVE_SPEEDS, waveSpeeds } from "./wave-speeds.ts";

/** Toro, Spruce and Speares (1994). */
export const hllc: RiemannFlux = {
  solve(gas, left, right, normal, out) {
    const speeds = waveSpeeds(gas, left, right, normal);
    const leftVelocity = gas.normalVelocity(left, normal);
    const rightVelocity = gas.normalVelocity(right, normal);
    const leftMass = left[0] * (speeds.slowest - leftVelocity);
    const rightMass = right[0] * (speeds.fastest - rightVelocity);
    const contact =
      (gas.pressure(right) - gas.pressure(left) + leftMass * leftVelocity - rightMass * rightVelocity) /
      (leftMass - rightMass);
    const state = contact >= 0 ? left : right;
    const wave = contact >= 0 ? speeds.slowest : speeds.fastest;
    eulerFlux(gas, state, normal, out);
    if (contact >= 0 ? wave >= 0 : wave <= 0) return;
    const velocity = gas.normalVelocity(state, normal);
    const mass = contact >= 0 ? leftMass : rightMass;
    // F + S (U* − U), with the jump U* − U written out.
    const jump = (wave * (contact - velocity)) / (wave - contact);
    for (let i = 0; i < state.length; i++) out[i] += jump * state[i];
    for (let axis = 0; axis < gas.dimension; axis++) out[axis + 1] += jump * mass * normal[axis];
    out[gas.dimension + 1] += jump * (gas.pressure(state) + mass * contact);
  },
  wgsl: /* wgsl */ `${WAVE_SPEEDS}
fn riemann_flux(left: State, right: State, n: Vector) -> State {
  let speeds = wave_speeds(left, right, n);
  let along = vec2f(dot(velocity(left), n), dot(velocity(right), n));
  let mass = vec2f(density(left), density(right)) * (speeds - along);
  let contact = along.x + (pressure(right) - pressure(left) + mass.y * (along.x - along.y)) / (mass.x - mass.y);
  var s = right;
  var side = vec3f(max(speeds.y, 0.0), along.y, mass.y);
  if (contact >= 0.0) {
    s = left;
    side = vec3f(min(speeds.x, 0.0), along.x, mass.x);
  }
  // F + S (U* − U), with the jump U* − U written out.
  let jump = side.x * (contact - side.y) / select(side.x - contact, 1.0, side.x == 0.0);
  return euler_flux(s, n) + jump * (s + conserved(0.0, side.z * n, pressure(s) + side.z * contact));
}`,
};
