import { list, wgsl } from "../../common/wgsl.ts";
import type { BoundaryRules } from "../boundary.ts";
import { wall } from "../euler/boundaries/wall.ts";
import { VELOCITY } from "../euler/quantities.ts";
import type { Quantity } from "../quantity.ts";
import type { ViscousBoundary } from "./boundaries.ts";

const TEMPERATURE: Quantity<"T"> = {
  key: "T",
  name: "temperature",
  unit: ({ velocity }) => velocity ** 2,
  isPositive: true,
  isOptional: true,
};

/** To the inviscid flux it is a slip wall, so all of its friction is viscous. */
export const noSlip = {
  ...wall,
  keys: [...VELOCITY, TEMPERATURE],
  synonyms: ["noslip", "no_slip", "viscous-wall", "adiabatic", "isothermal"],
} satisfies BoundaryRules;

/** The gas is drawn to the wall's velocity along itself, and to its temperature if it has one. */
export const noSlipFlux: ViscousBoundary = {
  flux(gas) {
    const { dimension, energy } = gas;
    const [velocity, jump] = [new Float64Array(gas.width), new Float64Array(gas.width)];
    return ({ inner, normal, values }, _outer, side, out) => {
      const parts = gas.partsOf(inner);
      const isIsothermal = values.length > dimension;
      const wallEnergy = isIsothermal ? gas.heatCapacity * values[dimension] : parts[energy];
      for (let axis = 0; axis < dimension; axis++) velocity[axis + 1] = values[axis];
      const through = gas.alongNormal(velocity, normal);
      out.fill(0);
      for (let i = 1; i <= dimension; i++) {
        velocity[i] -= through * normal[i - 1];
        jump[i] = velocity[i] - parts[i];
        out[i] = side[i];
      }
      jump[energy] = wallEnergy - parts[energy];
      gas.addJumpFlux(jump, normal, gas.viscosity(wallEnergy) / side[0], out);
      const heat = isIsothermal ? out[energy] + side[energy] - gas.dot(parts, side) : 0;
      out[energy] = heat + gas.dot(velocity, out);
      return heat;
    };
  },
  wgsl: (dimension, valueCount) => wgsl`
  let parts = parts_of(inner);
  let given = Vector(${list(dimension, (axis) => `values[${axis}]`)});
  let u = given - dot(given, n) * n;
  let e = ${valueCount > dimension ? `HEAT_CAPACITY * values[${dimension}]` : "energy(parts)"};
  let penalty = jump_flux(conserved(0.0, u - momentum(parts), e - energy(parts)), n, viscosity(e) / density(side));
  let stress = momentum(side) + momentum(penalty);
  let heat = ${valueCount > dimension ? "energy(penalty) + energy(side) - dot(momentum(parts), momentum(side))" : "0.0"};
  return conserved(0.0, stress, heat + dot(u, stress));`,
};
