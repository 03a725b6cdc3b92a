import type { BoundaryDiffusion } from "../diffusion.ts";
import { faceFlux } from "./face-flux.ts";
import { noSlipFlux } from "./no-slip.ts";
import type { ViscousGas } from "./viscous-gas.ts";

/** What a boundary does to the viscous flux. The state beyond it, for the inviscid flux, is as for Euler. */
export interface ViscousBoundary {
  /** See `Diffusion.isLevel`. */
  isLevel?: boolean;
  flux(gas: ViscousGas): BoundaryDiffusion;
  /** WGSL statements that return the flux, from `inner`, `outer`, `side`, `n` and `values`. */
  wgsl(dimension: number, valueCount: number): string;
}

/** A slip wall or a plane of symmetry bears a normal stress, and passes nothing else. */
const slip: ViscousBoundary = {
  flux:
    (gas) =>
    ({ inner, normal }, _outer, side, out) => {
      const parts = gas.partsOf(inner);
      const conductance = ((4 / 3) * gas.viscosity(parts[gas.energy])) / side[0];
      const stress = gas.alongNormal(side, normal) - conductance * gas.alongNormal(parts, normal);
      out.fill(0);
      for (let axis = 0; axis < gas.dimension; axis++) out[axis + 1] = stress * normal[axis];
      return 0;
    },
  wgsl: () => /* wgsl */ `
  let parts = parts_of(inner);
  let conductance = (4.0 / 3.0) * viscosity(energy(parts)) / density(side);
  return conserved(0.0, dot(momentum(side) - conductance * momentum(parts), n) * n, 0.0);`,
};

/** As between two cells, where the outer one has no depth and the same flux. */
const given: ViscousBoundary = {
  flux(gas) {
    const between = faceFlux(gas);
    const opposite = new Float64Array(gas.width);
    return (point, outer, side, out) => {
      for (let i = 1; i < gas.width; i++) opposite[i] = -side[i];
      between(point, outer, outer, [side, opposite], out);
      return out[gas.energy] - gas.dot(outer, out) / outer[0];
    };
  },
  wgsl: () => /* wgsl */ `
  var beyond = outer;
  if (nearly_equal(outer, inner)) { beyond = inner; }
  return face_diffusion(array(inner, beyond), array(inner, beyond), array(side, with_depth(-1.0 * side, 0.0)), n);`,
};

/** Nothing changes along the normal, which leaves the shear of a flow that passes through. */
const open: ViscousBoundary = {
  isLevel: true,
  flux: () => (_point, _outer, side, out) => {
    out.set(side);
    out[0] = 0;
    return 0;
  },
  wgsl: () => "return with_depth(side, 0.0);",
};

const BY_TYPE: Record<string, ViscousBoundary> = { "no-slip": noSlipFlux, wall: slip, state: given };

export const viscousBoundary = (type: string): ViscousBoundary => BY_TYPE[type] ?? open;
