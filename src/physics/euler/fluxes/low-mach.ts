import { float } from "../../../common/wgsl.ts";
import type { RiemannFlux } from "./flux.ts";

/** A jump in pressure of this share of the two sides' sum is a shock, and keeps the whole jump in velocity. */
const SHOCK_JUMP = 0.05;

/**
 * An upwind flux damps a jump in velocity at the speed of sound, which wears slow flow away. This scales the jump by
 * the Mach number first, and keeps each side's density and pressure (Thornber et al. 2008).
 */
export function atLowMach({ solve }: RiemannFlux, width: number): RiemannFlux["solve"] {
  const [nearLeft, nearRight] = [new Float64Array(width), new Float64Array(width)];
  return (gas, left, right, normal, out) => {
    const [leftPressure, rightPressure] = [gas.pressure(left), gas.pressure(right)];
    const mach = Math.sqrt(
      (2 / gas.gamma) *
        Math.max(gas.kineticEnergy(left) / leftPressure, gas.kineticEnergy(right) / rightPressure),
    );
    const shock = Math.abs(rightPressure - leftPressure) / (SHOCK_JUMP * (leftPressure + rightPressure));
    const pull = 0.5 * (1 - Math.min(1, Math.max(mach, shock)));
    nearLeft.set(left);
    nearRight.set(right);
    for (let axis = 1; axis <= gas.dimension; axis++) {
      const shift = pull * (right[axis] / right[0] - left[axis] / left[0]);
      nearLeft[axis] += left[0] * shift;
      nearRight[axis] -= right[0] * shift;
      nearLeft[gas.dimension + 1] += shift * (left[axis] + 0.5 * left[0] * shift);
      nearRight[gas.dimension + 1] -= shift * (right[axis] - 0.5 * right[0] * shift);
    }
    solve(gas, nearLeft, nearRight, normal, out);
  };
}

/** Defines `low_mach_flux`, from `riemann_flux`. */
export const LOW_MACH_FLUX = /* wgsl */ `
fn sped_up(s: State, shift: Vector) -> State {
  return s + conserved(0.0, density(s) * shift, dot(shift, momentum(s) + 0.5 * density(s) * shift));
}

fn low_mach_flux(left: State, right: State, n: Vector) -> State {
  let p = max(vec2f(pressure(left), pressure(right)), vec2f(1e-30));
  let machs_squared = vec2f(dot(momentum(left), velocity(left)), dot(momentum(right), velocity(right))) / (GAMMA * p);
  let mach = sqrt(max(machs_squared.x, machs_squared.y));
  let shock = abs(p.y - p.x) / (${float(SHOCK_JUMP)} * (p.x + p.y));
  let shift = 0.5 * (1.0 - min(1.0, max(mach, shock))) * (velocity(right) - velocity(left));
  return riemann_flux(sped_up(left, shift), sped_up(right, -shift), n);
}`;
