import type { Expression } from "../../expression/expression.ts";
import type { EquationSet, Parameters, Physics, Scalar, Total } from "../equation-set.ts";
import { UNITS } from "../quantity.ts";
import { rangeGivens, scalarsOf } from "../scalar.ts";
import { BOUNDARIES } from "./boundaries/index.ts";
import { gasDifference, gasFingerprint } from "./fingerprint.ts";
import { FLUX_NAMES } from "./fluxes/index.ts";
import { DENSITY, PRESSURE, VELOCITY } from "./quantities.ts";
import { GAS_VIEWS } from "./views.ts";

function gasTotals(dimension: number, scalars: Scalar[]): Total[] {
  const ofScalars = scalars.flatMap(({ name }, k): Total[] => {
    const variable = dimension + 2 + k;
    return [
      { name: `total_${name}`, kind: "integral", unit: UNITS.density, of: "total_variable", variable },
      { name: `min_${name}`, kind: "least", unit: () => 1, of: "mass_fraction", variable },
      { name: `max_${name}`, kind: "least", unit: () => -1, of: "mass_fraction", variable, sign: -1 },
    ];
  });
  return [
    { name: "mass", kind: "integral", unit: UNITS.density, of: "total_variable", variable: 0 },
    { name: "energy", kind: "integral", unit: UNITS.pressure, of: "total_variable", variable: dimension + 1 },
    {
      name: "kinetic_energy",
      kind: "integral",
      unit: UNITS.pressure,
      of: "total_kinetic_energy",
      variable: 0,
    },
    { name: "min_density", kind: "least", unit: UNITS.density, of: "total_variable", variable: 0 },
    { name: "min_pressure", kind: "least", unit: UNITS.pressure, of: "total_pressure", variable: 0 },
    ...ofScalars,
  ];
}

/** By columns, since the initial state is sampled at millions of points. */
function conservedColumns(gamma: number, dimension: number): Physics["toConserved"] {
  return (primitive, conserved, count) => {
    const [density, pressure, energy] = [primitive[0], primitive[dimension + 1], conserved[dimension + 1]];
    conserved[0].set(density);
    for (let i = 0; i < count; i++) energy[i] = pressure[i] / (gamma - 1);
    for (let k = 1; k < conserved.length; k += k === dimension ? 2 : 1) {
      const [specific, amount] = [primitive[k], conserved[k]];
      for (let i = 0; i < count; i++) amount[i] = density[i] * specific[i];
      for (let i = 0; i < count && k <= dimension; i++) energy[i] += 0.5 * amount[i] * specific[i];
    }
  };
}

function create(parameters: Parameters, dimension: number): Physics {
  const gamma = parameters.gamma as number;
  const scalars = scalarsOf(parameters);
  const sizes = scalars.map(({ least, greatest }) => Math.max(-least, greatest) || 1);
  const gasUnits = [UNITS.density, ...Array(dimension).fill(UNITS.momentum), UNITS.energy];
  const units = [...gasUnits, ...scalars.map(() => UNITS.density)];
  return {
    units,
    givens: {
      GAMMA: gamma,
      GAMMA_LESS_ONE: gamma - 1,
      MIN_DENSITY: { wgsl: "const MIN_DENSITY = 1e-25f;", f64: 0 },
      SCALAR_SIZES: [...gasUnits.map(() => 1), ...sizes],
      ...rangeGivens(scalars, units.length),
      primitives: "gas_primitives",
      is_admissible: "is_admissible_gas",
      is_physical: "is_physical_gas",
      magnitudes: "gas_magnitudes",
      max_wave_speed: "gas_wave_speed",
      face_flux: "gas_face_flux",
      own_flux: scalars.length > 0 ? "euler_flux_with_scalars" : "euler_flux",
      positivity_factor: "gas_positivity",
      keep_in_range: "scalars_in_range",
    },
    fluxGivens: (flux, isLowMach) => ({
      riemann_flux: `${flux.replaceAll("-", "_")}_flux`,
      gas_flux: isLowMach ? "low_mach_flux" : "riemann_flux",
      IS_LOW_MACH: isLowMach,
      sense: flux === "hll-hllc" ? "widened_by_pressure" : "sense_nothing",
    }),
    boundaryGivens: ({ keys, outerState, viscousFlux, isInflow, isImpermeable, nonReflecting }) => ({
      gas_outer_state: outerState,
      outer_state: scalars.length > 0 ? "outer_state_with_scalars" : outerState,
      viscous_boundary: viscousFlux ?? "zero_gradient_flux",
      GIVES_SCALARS: typeof keys === "string" || isInflow === true,
      IS_IMPERMEABLE: isImpermeable === true,
      HOLDS_PRESSURE: nonReflecting === "pressure",
    }),
    advectionVelocity: [],
    isGas: true,
    passiveUnits: sizes,
    keepsRange: scalars.length > 0,
    gravity: parameters.gravity as Expression[] | undefined,
    hasAxisymmetricSource: parameters.axisymmetric === true,
    totals: gasTotals(dimension, scalars),
    breakdownSymptom: "density or pressure would not stay positive, even in safer steps",
    scales(range) {
      // Geometric means put the least and the greatest value equally far from one.
      const [density, pressure] = [range("rho"), range("p")].map(
        ([least, greatest]) => least * Math.sqrt(greatest / least),
      );
      return { density, velocity: Math.sqrt(pressure / density) };
    },
    toConserved: conservedColumns(gamma, dimension),
    fingerprint: (sample) => gasFingerprint(parameters, sample),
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
  fluxes: FLUX_NAMES,
  views: GAS_VIEWS,
  hasPressure: true,
  create,
} satisfies EquationSet;
