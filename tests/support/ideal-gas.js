// An ideal gas from the textbook, in primitive variables { rho, u, p }. It shares no code with the solver.
import fc from "fast-check";
import { createEquations } from "../../src/physics/index.ts";

/** Not 1.4, so that a constant in place of γ shows. */
export const GAMMA = 1.3;

export const eulerIn = (dimension) =>
  createEquations({ type: "euler", parameters: { gamma: GAMMA }, dimension });

export const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
export const scaled = (a, factor) => Array.from(a, (x) => factor * x);
/** a + factor · b */
export const plus = (a, b, factor = 1) => Array.from(a, (x, i) => x + factor * b[i]);

export const soundSpeed = ({ rho, p }) => Math.sqrt((GAMMA * p) / rho);
export const enthalpy = (gas) => soundSpeed(gas) ** 2 / (GAMMA - 1) + dot(gas.u, gas.u) / 2;
export const conserved = ({ rho, u, p }) => [rho, ...scaled(u, rho), p / (GAMMA - 1) + (rho * dot(u, u)) / 2];

export function primitive([rho, ...rest]) {
  const u = scaled(rest.slice(0, -1), 1 / rho);
  return { rho, u, p: (GAMMA - 1) * (rest.at(-1) - (rho * dot(u, u)) / 2) };
}

export function physicalFlux(gas, normal) {
  const mass = gas.rho * dot(gas.u, normal);
  return [mass, ...plus(scaled(gas.u, mass), normal, gas.p), mass * enthalpy(gas)];
}

/** The same gas, with this velocity along the normal. */
export const movingAt = (gas, normal, speed) => ({
  ...gas,
  u: plus(gas.u, normal, speed - dot(gas.u, normal)),
});

/** Evenly spread; fast-check's doubles crowd round zero. */
export const between = (low, high) =>
  fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((step) => low + ((high - low) * step) / 1e6);

const vectors = (dimension, size) => fc.tuple(...Array(dimension).fill(between(-size, size)));

export const normals = (dimension) =>
  vectors(dimension, 1)
    .filter((v) => Math.hypot(...v) > 0.1)
    .map((v) => scaled(v, 1 / Math.hypot(...v)));

/** From rest to well over the speed of sound. */
export const gases = (dimension) =>
  fc.record({ rho: between(0.3, 3), u: vectors(dimension, 2), p: between(0.3, 3) });

export const forAll = (...property) => fc.assert(fc.property(...property), { seed: 1, numRuns: 200 });

/** The solver's own f64 function of this name, with arrays for arguments and result. */
export const solverFunction =
  (library, name) =>
  (...args) => {
    const result = library.f64(name)(...args);
    return typeof result === "object" ? Array.from(result) : result;
  };

/** The face sees only these two states. */
export function fluxOf(equations, name, isLowMach = false) {
  const library = equations.library.with({ ...equations.fluxGivens(name, isLowMach), INPUT_COUNT: 8 });
  return (left, right, normal, values) => {
    const pressures = [left, right].map((state) => primitive(state).p).sort((a, b) => a - b);
    return solverFunction(library, "face_flux")(left, right, normal, values, pressures);
  };
}

export const outerStateOf = (equations, type) =>
  solverFunction(
    equations.library.with({ ...equations.boundaryGivens(equations.boundaries[type]), INPUT_COUNT: 8 }),
    "outer_state",
  );
