import { float, list, unroll } from "../../common/wgsl.ts";
import { compileExpression } from "../../expression/evaluate.ts";
import type { Evaluator, Expression } from "../../expression/expression.ts";
import { components } from "../state-code.ts";
import type { Scales } from "../units.ts";

/** In the case's units. */
export interface Material {
  gamma: number;
  gasConstant: number;
  /** With `t` for the temperature. */
  viscosity: Expression;
  prandtl: number;
  schmidt: number;
}

/**
 * A Newtonian gas with Stokes's hypothesis, Fourier's law and Fick's, in solver units. Its *parts* are a state per
 * unit mass, with the internal energy e in place of the total: 1, the velocity, e, and then the scalars.
 */
export class ViscousGas {
  readonly dimension: number;
  readonly width: number;
  /** Where the energy is in a state. */
  readonly energy: number;
  /** Heat flows by `conduction` · μ ∇e, and a scalar c by `mixing` · μ ∇c. */
  readonly conduction: number;
  readonly mixing: number;
  /** The greatest of the factors on μ, that of a compression included. */
  readonly greatestFactor: number;
  /** e over a boundary's temperature, which is in units of a squared velocity. */
  readonly heatCapacity: number;
  /** The case's temperature at e = 1, and its viscosity at μ = 1. */
  readonly temperatureUnit: number;
  readonly viscosityUnit: number;
  readonly law: Evaluator;
  private readonly parts: Float64Array;
  private readonly partSlopes: Float64Array;
  private readonly along: Float64Array;

  constructor(material: Material, scales: Scales, dimension: number, width: number) {
    this.dimension = dimension;
    this.width = width;
    this.energy = dimension + 1;
    this.conduction = material.gamma / material.prandtl;
    this.mixing = 1 / material.schmidt;
    this.greatestFactor = Math.max(4 / 3, this.conduction, width > dimension + 2 ? this.mixing : 0);
    this.heatCapacity = material.gasConstant / (material.gamma - 1);
    this.temperatureUnit = scales.velocity ** 2 / this.heatCapacity;
    this.viscosityUnit = scales.density * scales.velocity * scales.length;
    this.law = compileExpression(material.viscosity);
    this.parts = new Float64Array(width);
    this.partSlopes = new Float64Array(dimension * width);
    this.along = new Float64Array(width);
  }

  viscosity(internalEnergy: number): number {
    return Math.max(0, this.law(0, 0, 0, internalEnergy * this.temperatureUnit)) / this.viscosityUnit;
  }

  /** The result lasts until the next call, unless it is given a place. */
  partsOf(state: Float64Array, start = 0, parts = this.parts): Float64Array {
    const inverse = 1 / state[start];
    for (let i = 0; i < this.width; i++) parts[i] = state[start + i] * inverse;
    parts[this.energy] -= 0.5 * this.dot(parts, parts);
    return parts;
  }

  /** Of the vectors in two states. */
  dot(a: Float64Array, b: Float64Array): number {
    let sum = 0;
    for (let i = 1; i <= this.dimension; i++) sum += a[i] * b[i];
    return sum;
  }

  alongNormal(state: Float64Array, normal: Float64Array): number {
    let sum = 0;
    for (let axis = 0; axis < this.dimension; axis++) sum += state[axis + 1] * normal[axis];
    return sum;
  }

  addFlux(
    state: Float64Array,
    slopes: Float64Array,
    normal: Float64Array,
    spread: number,
    out: Float64Array,
  ): void {
    const { dimension, width, energy, partSlopes, along } = this;
    const parts = this.partsOf(state);
    const inverse = 1 / state[0];
    let divergence = spread * parts[2];
    along.fill(0);
    for (let axis = 0, at = 0; axis < dimension; axis++, at += width) {
      for (let i = 1; i < width; i++) {
        partSlopes[at + i] = (slopes[at + i] - state[i] * inverse * slopes[at]) * inverse;
        along[i] += normal[axis] * partSlopes[at + i];
      }
      divergence += partSlopes[at + axis + 1];
    }
    const viscosity = this.viscosity(parts[energy]);
    out[energy] += viscosity * this.conduction * (along[energy] - this.dot(parts, along));
    for (let axis = 0; axis < dimension; axis++) {
      let strain = along[axis + 1] - (2 / 3) * divergence * normal[axis];
      for (let k = 0; k < dimension; k++) strain += normal[k] * partSlopes[axis * width + k + 1];
      out[axis + 1] += viscosity * strain;
      out[energy] += viscosity * strain * parts[axis + 1];
    }
    for (let i = energy + 1; i < width; i++) out[i] += viscosity * this.mixing * along[i];
  }

  /** Adds the stress and the conduction, but not the work, of parts that change by `jump` along the normal. */
  addJumpFlux(jump: Float64Array, normal: Float64Array, conductance: number, out: Float64Array): void {
    const { dimension, width, energy } = this;
    const compression = this.alongNormal(jump, normal) / 3;
    for (let axis = 0; axis < dimension; axis++)
      out[axis + 1] += conductance * (jump[axis + 1] + compression * normal[axis]);
    out[energy] += conductance * this.conduction * jump[energy];
    for (let i = energy + 1; i < width; i++) out[i] += conductance * this.mixing * jump[i];
  }
}

export function viscousGasCode(gas: ViscousGas, isRevolved: boolean): string {
  const { dimension, width } = gas;
  const scalars = (state: string): string[] => components(width, state).slice(dimension + 2);
  const assemble = (first: string, vector: string, energy: string, rest: string[]): string =>
    `state_of(${[first, list(dimension, (axis) => `${vector}[${axis}]`), energy, ...rest].join(", ")})`;
  const diffused = (state: string): string[] => scalars(state).map((c) => `${float(gas.mixing)} * ${c}`);
  return /* wgsl */ `
const CONDUCTION = ${float(gas.conduction)};
const HEAT_CAPACITY = ${float(gas.heatCapacity)};

fn viscosity(e: f32) -> f32 {
  return max(0.0, law_at(e * ${float(gas.temperatureUnit)})) * ${float(1 / gas.viscosityUnit)};
}

fn parts_of(s: State) -> State {
  let specific = s * (1.0 / density(s));
  let u = momentum(specific);
  return ${assemble("1.0", "u", "energy(specific) - 0.5 * dot(u, u)", scalars("specific"))};
}

fn diffusivity(s: State) -> f32 { return ${float(gas.greatestFactor)} * viscosity(energy(parts_of(s))) / density(s); }

fn diffusive_flux(s: State, slopes: array<State, ${dimension}>, n: Vector, spread: f32) -> State {
  let inverse = 1.0 / density(s);
  let specific = s * inverse;
  let u = momentum(specific);
  // These are the density times the slopes per unit mass.
  ${unroll(dimension, (axis) => `let slope${axis} = slopes[${axis}] - specific * density(slopes[${axis}]);`)}
  let along = ${list(dimension, (axis) => `n[${axis}] * slope${axis}`, " + ")};
  let divergence = ${list(dimension, (axis) => `momentum(slope${axis})[${axis}]`, " + ")}${isRevolved ? " + spread * momentum(s).y" : ""};
  let across = Vector(${list(dimension, (axis) => `dot(momentum(slope${axis}), n)`)});
  let strain = momentum(along) + across - (2.0 / 3.0) * divergence * n;
  let power = dot(u, strain) + CONDUCTION * (energy(along) - dot(u, momentum(along)));
  return (viscosity(energy(parts_of(s))) * inverse) * ${assemble("0.0", "strain", "power", diffused("along"))};
}

fn with_depth(flux: State, depth: f32) -> State {
  return state_of(${["depth", ...components(width, "flux").slice(1)].join(", ")});
}

fn jump_flux(jump: State, n: Vector, conductance: f32) -> State {
  let strain = momentum(jump) + (dot(momentum(jump), n) * (1.0 / 3.0)) * n;
  return conductance * ${assemble("0.0", "strain", "CONDUCTION * energy(jump)", diffused("jump"))};
}`;
}
