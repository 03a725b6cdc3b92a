import type { Expression } from "../../expression/expression.ts";
import type { Boundary } from "../boundary.ts";
import type { EquationSet, Parameters, Physics, PhysicsCode } from "../equation-set.ts";
import { UNITS } from "../units.ts";
import { BOUNDARIES } from "./boundaries/index.ts";
import { PRIMITIVES_CODE, toConserved, toPrimitive } from "./conversions.ts";
import { gasDifference, gasFingerprint } from "./fingerprint.ts";
import { EULER_FLUX, eulerFlux, type RiemannFlux } from "./fluxes/flux.ts";
import { FLUXES } from "./fluxes/index.ts";
import { atLowMach, LOW_MACH_FLUX } from "./fluxes/low-mach.ts";
import { type Gas, gasCode, gasOf } from "./gas.ts";
import { gravity } from "./gravity.ts";
import { positiveShare, positivityCode } from "./positivity.ts";
import { DENSITY, PRESSURE, VELOCITY } from "./quantities.ts";
import { ringTerms } from "./ring-terms.ts";
import { withScalars } from "./scalars.ts";
import { gasTotals } from "./totals.ts";
import { GAS_VIEWS } from "./views.ts";
import { Waves, wavesCode } from "./waves.ts";

const boundaries: Record<string, Boundary<Gas>> = BOUNDARIES;
const fluxes: Record<string, RiemannFlux> = FLUXES;

function eulerCode(gas: Gas): PhysicsCode {
  return {
    state: gasCode(gas),
    primitives: PRIMITIVES_CODE,
    waves: (isLowMach) => wavesCode(gas, isLowMach),
    positivity: positivityCode,
    flux: (name, isLowMach) => /* wgsl */ `${EULER_FLUX}${fluxes[name].wgsl}${isLowMach ? LOW_MACH_FLUX : ""}
fn face_flux(left: State, right: State, n: Vector, values: Inputs) -> State {
  return ${isLowMach ? "low_mach_flux" : "riemann_flux"}(left, right, n);
}
fn own_flux(average: State, n: Vector) -> State { return euler_flux(average, n); }`,
  };
}

function eulerPhysics(gas: Gas, parameters: Parameters): Physics {
  const acceleration = parameters.gravity as Expression[] | undefined;
  return {
    units: [UNITS.density, ...Array(gas.dimension).fill(UNITS.momentum), UNITS.energy],
    transport: [],
    vectorStart: 1,
    bodyForce: acceleration && gravity(gas, acceleration),
    ringTerms: parameters.axisymmetric ? ringTerms(gas) : undefined,
    totals: gasTotals(gas),
    breakdownSymptom: "density or pressure would not stay positive, even in safer steps",
    wgsl: eulerCode(gas),
    scales(range) {
      // Geometric means put the least and the greatest value equally far from one.
      const [density, pressure] = [range("rho"), range("p")].map(
        ([least, greatest]) => least * Math.sqrt(greatest / least),
      );
      return { density, velocity: Math.sqrt(pressure / density) };
    },
    toConserved: (primitive, conserved, count) => toConserved(gas, primitive, conserved, count),
    toPrimitive: (state, start, out) => toPrimitive(gas, state, start, out),
    isAdmissible: (state, start) => gas.isAdmissible(state, start),
    isSound: (state, start) => gas.isSound(state, start),
    fastestSpeed: (state, start, flowWeight) => gas.fastestSpeed(state, start, flowWeight),
    pressure: (state, start) => gas.pressure(state, start),
    machAlong: (state, normal) => gas.normalVelocity(state, normal) / gas.soundSpeed(state),
    characteristics: (isLowMach) => new Waves(gas, isLowMach),
    positiveShare: (average, deviations) => positiveShare(gas, average, deviations),
    flux(name, isLowMach) {
      const solve = isLowMach ? atLowMach(fluxes[name], gas.width) : fluxes[name].solve;
      return ({ inner, normal }, outer, out) => solve(gas, inner, outer, normal, out);
    },
    ownFlux: (average, normal, out) => eulerFlux(gas, average, normal, out),
    outerState: (type) => (point, outer) => boundaries[type].outerState(gas, point, outer),
    recall: (type, ...inputs) => boundaries[type].memory?.recall(gas, ...inputs) ?? 0,
    fingerprint: (sample) => gasFingerprint(gas, parameters, sample),
    difference: gasDifference,
  };
}

const FOR_A_GAS = "is for a gas. Remove it, or change equations.type.";

/** The Euler equations of an ideal gas. */
export const euler = {
  keys: {
    gamma: { kind: "constant", above: 1, default: 1.4 },
    gravity: { kind: "field", example: "[0, -9.81]", isOptional: true, misplaced: FOR_A_GAS },
    axisymmetric: { kind: "flag" },
    scalars: { kind: "scalars", misplaced: FOR_A_GAS },
  },
  quantities: [DENSITY, ...VELOCITY, PRESSURE] as const,
  boundaries: BOUNDARIES,
  sources: [{ key: "mass" }, { key: "momentum", isVector: true }, { key: "energy" }],
  fluxes: Object.keys(FLUXES),
  views: GAS_VIEWS,
  hasPressure: true,
  create(parameters, dimension) {
    const gas = gasOf(parameters, dimension);
    return withScalars(eulerPhysics(gas, parameters), gas);
  },
} satisfies EquationSet;
