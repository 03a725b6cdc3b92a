import type { Diffusion } from "../diffusion.ts";
import type { ViscousGas } from "./viscous-gas.ts";

/**
 * The mean of the two sides' fluxes, and the flux of the jump between their values, spread over the distance between
 * the centres (Nishikawa 2010). Without the jump, odd and even cells decouple. With it, two cells at first order get
 * the two-point flux. The first variable of a side, which has no flux, holds its depth.
 */
export function faceFlux(gas: ViscousGas): Diffusion["faceFlux"] {
  const { width, energy } = gas;
  const [mean, jump] = [new Float64Array(width), new Float64Array(width)];
  return ({ inner, normal }, outer, [left, right], out) => {
    gas.partsOf(inner, 0, mean);
    gas.partsOf(outer, 0, jump);
    for (let i = 0; i < width; i++) {
      jump[i] -= mean[i];
      mean[i] += 0.5 * jump[i];
      out[i] = 0;
    }
    gas.addJumpFlux(jump, normal, gas.viscosity(mean[energy]) / (left[0] + right[0]), out);
    out[energy] += gas.dot(mean, out);
    for (let i = 1; i < width; i++) out[i] += 0.5 * (left[i] - right[i]);
  };
}

export const FACE_DIFFUSION = /* wgsl */ `
fn face_diffusion(left: State, right: State, left_side: State, right_side: State, n: Vector) -> State {
  // Equal states have no jump, however the hardware fuses multiply and add.
  let jump = (parts_of(right) - parts_of(left)) * f32(!equal_states(left, right));
  let mean = parts_of(left) + 0.5 * jump;
  let penalty = jump_flux(jump, n, viscosity(energy(mean)) / (density(left_side) + density(right_side)));
  let work = conserved(0.0, Vector(), dot(momentum(mean), momentum(penalty)));
  return with_depth(0.5 * (left_side - right_side), 0.0) + penalty + work;
}`;
