import { formatPrecisely } from "../../common/format.ts";
import { float } from "../../common/wgsl.ts";
import type { Expression } from "../../expression/expression.ts";
import type { Diffusion } from "../diffusion.ts";
import type { EquationSet, Parameters, Physics } from "../equation-set.ts";
import { euler } from "../euler/index.ts";
import type { View } from "../view.ts";
import { viscousBoundary } from "./boundaries.ts";
import { FACE_DIFFUSION, faceFlux, ON_ANY_SIDE, onAnySide, sides } from "./face-flux.ts";
import { HOOP_CODE, hoopTerms } from "./hoop.ts";
import { noSlip } from "./no-slip.ts";
import { type Material, ViscousGas, viscousGasCode } from "./viscous-gas.ts";

const misplaced = 'has no effect without viscosity. Set equations.type = "navier-stokes", or remove it.';

function diffusionOf(gas: ViscousGas, { viscosity }: Material, isRevolved: boolean): Diffusion {
  return {
    diffusivity: (state, start) =>
      (gas.greatestFactor * gas.viscosity(gas.partsOf(state, start)[gas.energy])) / state[start],
    ...sides,
    addFlux: (state, slopes, normal, spread, out) => gas.addFlux(state, slopes, normal, spread, out),
    ...hoopTerms(gas),
    faceFlux: faceFlux(gas),
    boundaryFlux: (type) => onAnySide(gas, viscousBoundary(type).flux(gas)),
    isLevel: (type) => viscousBoundary(type).isLevel === true,
    fault(state, start) {
      const temperature = gas.partsOf(state, start)[gas.energy] * gas.temperatureUnit;
      const value = gas.law(0, 0, 0, temperature);
      if (value >= 0 && Number.isFinite(Math.fround(value / gas.viscosityUnit))) return undefined;
      return [
        "equations.viscosity",
        `is ${formatPrecisely(value)} at T = ${formatPrecisely(temperature)}, which the initial state has. ` +
          "It must be finite and not negative. Check the law, and gas-constant, which sets T = p / (rho · gas-constant).",
      ];
    },
    wgsl: {
      law: viscosity,
      boundary: (type, valueCount) => ON_ANY_SIDE + viscousBoundary(type).wgsl(gas.dimension, valueCount),
      functions: viscousGasCode(gas, isRevolved) + FACE_DIFFUSION,
      hoop: HOOP_CODE,
    },
  };
}

function create(parameters: Parameters, dimension: number): Physics {
  const inviscid = euler.create(parameters, dimension);
  const material: Material = {
    gamma: parameters.gamma as number,
    gasConstant: parameters["gas-constant"] as number,
    viscosity: (parameters.viscosity as Expression[])[0],
    prandtl: parameters.prandtl as number,
    schmidt: parameters.schmidt as number,
  };
  return {
    ...inviscid,
    outerState: (type) => inviscid.outerState(type === "no-slip" ? "wall" : type),
    diffusion: (scales) =>
      diffusionOf(
        new ViscousGas(material, scales, dimension, inviscid.units.length),
        material,
        parameters.axisymmetric === true,
      ),
    derivedFields: ({ density, pressure }) => ({
      temperature: pressure.map((p, cell) => p / (density[cell] * material.gasConstant)),
    }),
  };
}

const temperature: View = {
  label: "temperature",
  aliases: ["T"],
  values: ({ fields }) => fields.temperature,
  wgsl: (quantity, constants) =>
    `${quantity("p")} / (${float(constants["gas-constant"])} * ${quantity("rho")})`,
};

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
  // HLL damps a shear layer at the speed of sound, which on most meshes outweighs the viscosity.
  defaultFlux: "hllc",
  views: { ...euler.views, temperature },
  create,
} satisfies EquationSet;
