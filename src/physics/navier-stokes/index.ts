import { formatPrecisely } from "../../common/format.ts";
import { compileExpression } from "../../expression/evaluate.ts";
import type { Expression } from "../../expression/expression.ts";
import type { BoundaryRules } from "../boundary.ts";
import type { EquationSet, Parameters, Physics, Viscosity } from "../equation-set.ts";
import { euler } from "../euler/index.ts";
import { VELOCITY } from "../euler/quantities.ts";
import type { Quantity, Scales } from "../quantity.ts";
import type { View } from "../view.ts";

const misplaced = 'has no effect without viscosity. Set equations.type = "navier-stokes", or remove it.';

const TEMPERATURE: Quantity<"T"> = {
  key: "T",
  name: "temperature",
  unit: ({ velocity }) => velocity ** 2,
  isPositive: true,
  isOptional: true,
};

/** To the inviscid flux it is a slip wall, so all of its friction is viscous. */
const noSlip = {
  ...euler.boundaries.wall,
  keys: [...VELOCITY, TEMPERATURE],
  synonyms: ["noslip", "no_slip", "viscous-wall", "adiabatic", "isothermal"],
  viscousFlux: "no_slip_flux",
  holds: "velocity",
  isMirror: false,
} satisfies BoundaryRules;

function viscosityOf(parameters: Parameters): Viscosity {
  const { gamma, prandtl, schmidt, "gas-constant": gasConstant } = parameters as Record<string, number>;
  const [law] = parameters.viscosity as Expression[];
  const evaluate = compileExpression(law);
  const heatCapacity = gasConstant / (gamma - 1);
  const givens = (scales: Scales) => ({
    TEMPERATURE_UNIT: scales.velocity ** 2 / heatCapacity,
    VISCOSITY_UNIT: scales.density * scales.velocity * scales.length,
    CONDUCTION: gamma / prandtl,
    MIXING: 1 / schmidt,
    HEAT_CAPACITY: heatCapacity,
  });
  return {
    law,
    givens,
    fault(energy, scales) {
      const { TEMPERATURE_UNIT, VISCOSITY_UNIT } = givens(scales);
      const temperature = energy * TEMPERATURE_UNIT;
      const value = evaluate(0, 0, 0, temperature);
      if (value >= 0 && Number.isFinite(Math.fround(value / VISCOSITY_UNIT))) return undefined;
      return [
        "equations.viscosity",
        `is ${formatPrecisely(value)} at T = ${formatPrecisely(temperature)}, which the initial state has. ` +
          "It must be finite and not negative. Check the law, and gas-constant, which sets T = p / (rho · gas-constant).",
      ];
    },
  };
}

function create(parameters: Parameters, dimension: number): Physics {
  const gasConstant = parameters["gas-constant"] as number;
  return {
    ...euler.create(parameters, dimension),
    viscosity: viscosityOf(parameters),
    derivedFields: ({ density, pressure }) => ({
      temperature: pressure.map((p, cell) => p / (density[cell] * gasConstant)),
    }),
  };
}

const temperature: View = { label: "temperature", aliases: ["T"], formula: "p / (R * rho)" };

/** The Euler equations with viscosity, conduction of heat, and diffusion of the scalars. */
export const navierStokes = {
  ...euler,
  keys: {
    ...euler.keys,
    viscosity: { kind: "law", of: "T", example: '1e-3, or "1.458e-6 * T^1.5 / (T + 110.4)"', misplaced },
    prandtl: { kind: "constant", above: 0, default: 0.72, misplaced },
    "gas-constant": { kind: "constant", above: 0, default: 1, misplaced },
    schmidt: { kind: "constant", above: 0, default: 1, misplaced },
  },
  boundaries: { ...euler.boundaries, "no-slip": noSlip },
  views: { ...euler.views, temperature },
  create,
} satisfies EquationSet;
