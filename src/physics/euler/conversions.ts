import type { Gas } from "./gas.ts";

export function toConserved(
  { gamma, dimension, width }: Gas,
  primitive: Float64Array[],
  conserved: Float64Array[],
  count: number,
): void {
  const [density, pressure, energy] = [primitive[0], primitive[dimension + 1], conserved[dimension + 1]];
  conserved[0].set(density);
  for (let i = 0; i < count; i++) energy[i] = pressure[i] / (gamma - 1);
  for (let axis = 1; axis <= dimension; axis++) {
    const [velocity, momentum] = [primitive[axis], conserved[axis]];
    for (let i = 0; i < count; i++) {
      momentum[i] = density[i] * velocity[i];
      energy[i] += 0.5 * momentum[i] * velocity[i];
    }
  }
  for (let scalar = dimension + 2; scalar < width; scalar++) {
    for (let i = 0; i < count; i++) conserved[scalar][i] = density[i] * primitive[scalar][i];
  }
}

export function toPrimitive(
  { gamma, dimension, width }: Gas,
  state: Float64Array,
  start: number,
  out: Float64Array,
): void {
  let kineticEnergy = 0;
  out[0] = state[start];
  for (let axis = 1; axis <= dimension; axis++) {
    out[axis] = state[start + axis] / state[start];
    kineticEnergy += 0.5 * out[axis] * state[start + axis];
  }
  out[dimension + 1] = (gamma - 1) * (state[start + dimension + 1] - kineticEnergy);
  for (let scalar = dimension + 2; scalar < width; scalar++)
    out[scalar] = state[start + scalar] / state[start];
}

/** Whatever a state holds after the energy is an amount per unit mass. */
export const PRIMITIVES_CODE = /* wgsl */ `
fn primitives(s: State) -> State {
  let carried = s - conserved(density(s), momentum(s), energy(s));
  return conserved(density(s), velocity(s), pressure(s)) + carried * (1.0 / density(s));
}`;
