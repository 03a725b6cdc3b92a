import { float, list, unroll } from "../../common/wgsl.ts";
import type { Parameters } from "../equation-set.ts";
import { MOST_SCALARS, type Scalar, scalarsOf } from "../scalar.ts";
import { components } from "../state-code.ts";

/** Pressure is a difference of energies, which f32 and f64 may round to either side of zero. */
const ENERGY_ROUNDING = 1e-6;

/** The longest state, for scratch arrays. */
export const MOST_WIDTH = 5 + MOST_SCALARS;

/** The size against which a scalar's differences are judged. */
export const sizeOf = ({ least, greatest }: Scalar): number => Math.max(-least, greatest) || 1;

/** An ideal gas. A state is `width` numbers from `start`: density, momentum, total energy, then density times each scalar. */
export class Gas {
  readonly gamma: number;
  readonly dimension: number;
  readonly scalars: readonly Scalar[];
  readonly width: number;

  constructor(gamma: number, dimension: number, scalars: readonly Scalar[] = []) {
    this.scalars = scalars;
    this.width = dimension + 2 + scalars.length;
    this.gamma = gamma;
    this.dimension = dimension;
  }

  kineticEnergy(state: Float64Array, start = 0): number {
    let squares = 0;
    for (let axis = 1; axis <= this.dimension; axis++) squares += state[start + axis] * state[start + axis];
    return (0.5 * squares) / state[start];
  }

  pressure(state: Float64Array, start = 0): number {
    return (this.gamma - 1) * (state[start + this.dimension + 1] - this.kineticEnergy(state, start));
  }

  soundSpeed(state: Float64Array, start = 0): number {
    return Math.sqrt((this.gamma * this.pressure(state, start)) / state[start]);
  }

  /** `flowWeight` · |u| + c */
  fastestSpeed(state: Float64Array, start: number, flowWeight: number): number {
    const flow = Math.sqrt((2 * this.kineticEnergy(state, start)) / state[start]);
    return flowWeight * flow + this.soundSpeed(state, start);
  }

  normalVelocity(state: Float64Array, normal: Float64Array): number {
    let momentum = 0;
    for (let axis = 0; axis < this.dimension; axis++) momentum += state[axis + 1] * normal[axis];
    return momentum / state[0];
  }

  isAdmissible(state: Float64Array, start = 0): boolean {
    const pressure = this.pressure(state, start);
    return state[start] > 0 && state[start] < Infinity && pressure > 0 && pressure < Infinity;
  }

  isSound(state: Float64Array, start = 0): boolean {
    const energy = state[start + this.dimension + 1];
    return (
      Number.isFinite(state[start] + energy) &&
      state[start] > 0 &&
      this.pressure(state, start) > -ENERGY_ROUNDING * energy
    );
  }

  /** Sets the energy, given the density and momentum already there. */
  setPressure(state: Float64Array, pressure: number): void {
    state[this.dimension + 1] = pressure / (this.gamma - 1) + this.kineticEnergy(state);
  }
}

export function gasOf(parameters: Parameters, dimension: number): Gas {
  return new Gas(parameters.gamma as number, dimension, scalarsOf(parameters));
}

export function gasCode({ gamma, dimension, width, scalars }: Gas): string {
  const a = components(width, "a");
  const gas = a.slice(0, dimension + 2).join(", ");
  const withScalars = (state: string, value: (k: number) => string): string =>
    scalars.length > 0 ? `with_scalars(${state}, ${list(scalars.length, value)})` : state;
  const scalarFunctions = /* wgsl */ `
${unroll(scalars.length, (k) => `fn carried_${k}(a: State) -> f32 { return ${a[dimension + 2 + k]}; }`)}
${unroll(scalars.length, (k) => `fn scalar_${k}(a: State) -> f32 { return carried_${k}(a) / density(a); }`)}
fn with_scalars(a: State, ${list(scalars.length, (k) => `c${k}: f32`)}) -> State {
  return state_of(${gas}, ${list(scalars.length, (k) => `c${k}`)});
}`;
  return /* wgsl */ `
const GAMMA = ${float(gamma)};

fn conserved(rho: f32, m: Vector, e: f32) -> State { return state_of(rho, ${list(dimension, (i) => `m[${i}]`)}, e${", 0.0".repeat(scalars.length)}); }${scalars.length > 0 ? scalarFunctions : ""}
fn density(a: State) -> f32 { return ${a[0]}; }
fn momentum(a: State) -> Vector { return Vector(${a.slice(1, dimension + 1).join(", ")}); }
fn energy(a: State) -> f32 { return ${a[dimension + 1]}; }
fn velocity(a: State) -> Vector { return momentum(a) * (1.0 / density(a)); }
fn pressure(a: State) -> f32 { return (GAMMA - 1.0) * (energy(a) - 0.5 * dot(momentum(a), velocity(a))); }
fn sound_speed(a: State) -> f32 { return sqrt(max(GAMMA * pressure(a) * (1.0 / density(a)), 1e-30)); }

fn from_primitive(rho: f32, u: Vector, p: f32) -> State {
  return conserved(rho, rho * u, p / (GAMMA - 1.0) + 0.5 * rho * dot(u, u));
}

// A pressure within rounding of the energy might come out negative in another kernel, or on the host.
fn is_admissible(a: State) -> bool {
  return all_finite(a) && density(a) > 1e-25 && pressure(a) > (GAMMA - 1.0) * 4e-7 * abs(energy(a));
}

fn fastest_speed(a: State, flow_weight: f32) -> f32 { return flow_weight * length(velocity(a)) + sound_speed(a); }
// Momentum is rounded with the pressure that drives it, even at rest.
fn sizes(a: State) -> State {
  return ${withScalars("conserved(density(a), Vector(sqrt(2.0 * density(a) * energy(a))), energy(a))", (k) => `${float(sizeOf(scalars[k]))} * density(a)`)};
}
fn is_subsonic(a: State, n: Vector) -> bool { return dot(velocity(a), n) < sound_speed(a); }`;
}
