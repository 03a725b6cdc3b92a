import type { Gas } from "../gas.ts";

/** Each is written as a state's own flux plus a correction that is exactly zero between equal states. */
export interface RiemannFlux {
  /** Writes the flux through unit area with a unit normal that points from `left` to `right`. */
  solve(gas: Gas, left: Float64Array, right: Float64Array, normal: Float64Array, out: Float64Array): void;
  /** Defines `riemann_flux(left: State, right: State, n: Vector) -> State`, and may use `euler_flux`. */
  wgsl: string;
}

export function eulerFlux(gas: Gas, state: Float64Array, normal: Float64Array, out: Float64Array): void {
  const velocity = gas.normalVelocity(state, normal);
  const pressure = gas.pressure(state);
  for (let i = 0; i < state.length; i++) out[i] = velocity * state[i];
  for (let axis = 0; axis < gas.dimension; axis++) out[axis + 1] += pressure * normal[axis];
  out[gas.dimension + 1] += pressure * velocity;
}

export const EULER_FLUX = /* wgsl */ `
fn euler_flux(s: State, n: Vector) -> State {
  let along = dot(velocity(s), n);
  let p = pressure(s);
  return conserved(along * density(s), along * momentum(s) + p * n, along * (energy(s) + p));
}`;
