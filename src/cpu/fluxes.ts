import type { Scheme } from "../discretisation/problem.ts";
import type { Gas } from "../physics/euler/gas.ts";

/** Writes the flux through unit area with a unit normal that points from `left` to `right`. */
export type RiemannSolver = (
  gas: Gas,
  left: Float64Array,
  right: Float64Array,
  normal: Float64Array,
  out: Float64Array,
) => void;

export function eulerFlux(gas: Gas, state: Float64Array, normal: Float64Array, out: Float64Array): void {
  const velocity = gas.normalVelocity(state, normal);
  const pressure = gas.pressure(state);
  for (let i = 0; i < state.length; i++) out[i] = velocity * state[i];
  for (let axis = 0; axis < gas.dimension; axis++) out[axis + 1] += pressure * normal[axis];
  out[gas.dimension + 1] += pressure * velocity;
}

const speeds = { slowest: 0.5, fastest: 0.5 };
const rightFlux = new Float64Array(5);

/** Einfeldt's bounds, from each side's waves and those of the Roe average. */
function findWaveSpeeds(gas: Gas, left: Float64Array, right: Float64Array, normal: Float64Array): void {
  const energy = gas.dimension + 1;
  const rightShare = 1 / (1 + Math.sqrt(left[0] / right[0]));
  const fromLeft = (1 - rightShare) / left[0];
  const fromRight = rightShare / right[0];
  let along = 0;
  let kinetic = 0;
  for (let axis = 0; axis < gas.dimension; axis++) {
    const u = fromLeft * left[axis + 1] + fromRight * right[axis + 1];
    along += u * normal[axis];
    kinetic += 0.5 * u * u;
  }
  const enthalpy =
    fromLeft * (left[energy] + gas.pressure(left)) + fromRight * (right[energy] + gas.pressure(right));
  const c = Math.sqrt((gas.gamma - 1) * (enthalpy - kinetic));
  speeds.slowest = Math.min(gas.normalVelocity(left, normal) - gas.soundSpeed(left), along - c);
  speeds.fastest = Math.max(gas.normalVelocity(right, normal) + gas.soundSpeed(right), along + c);
}

/** The flux of the one state between a wave at `slowest` ≤ 0 and one at `fastest` ≥ 0. */
function twoWaveFlux(
  gas: Gas,
  left: Float64Array,
  right: Float64Array,
  normal: Float64Array,
  out: Float64Array,
): void {
  const slowest = Math.min(speeds.slowest, 0);
  const fastest = Math.max(speeds.fastest, 0);
  eulerFlux(gas, left, normal, out);
  eulerFlux(gas, right, normal, rightFlux);
  const share = slowest / (fastest - slowest);
  for (let i = 0; i < left.length; i++)
    out[i] += share * (fastest * (right[i] - left[i]) - (rightFlux[i] - out[i]));
}

const hll: RiemannSolver = (gas, left, right, normal, out) => {
  findWaveSpeeds(gas, left, right, normal);
  twoWaveFlux(gas, left, right, normal, out);
};

const rusanov: RiemannSolver = (gas, left, right, normal, out) => {
  speeds.fastest = Math.max(
    Math.abs(gas.normalVelocity(left, normal)) + gas.soundSpeed(left),
    Math.abs(gas.normalVelocity(right, normal)) + gas.soundSpeed(right),
  );
  speeds.slowest = -speeds.fastest;
  twoWaveFlux(gas, left, right, normal, out);
};

/** Toro, Spruce and Speares (1994). */
const hllc: RiemannSolver = (gas, left, right, normal, out) => {
  findWaveSpeeds(gas, left, right, normal);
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
};

export const RIEMANN_SOLVERS: Record<Scheme["flux"], RiemannSolver> = { hll, hllc, rusanov };
