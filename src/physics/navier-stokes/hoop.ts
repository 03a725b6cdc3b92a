import type { Diffusion } from "../diffusion.ts";
import type { ViscousGas } from "./viscous-gas.ts";

/** The stress round a ring is μ (4/3 v/r − 2/3 (∂u/∂x + ∂v/∂r)). μ is that of the cell's average. */
export function hoopTerms(gas: ViscousGas): Pick<Diffusion, "hoopStrain" | "hoopStress"> {
  return {
    hoopStrain(average, values, start, [alongX, alongY, overRadius]) {
      const u = values[start + 1] / values[start] - average[1] / average[0];
      const v = values[start + 2] / values[start] - average[2] / average[0];
      return (4 / 3) * overRadius * v - (2 / 3) * (alongX * u + alongY * v);
    },
    hoopStress(average, strain, overRadius) {
      const parts = gas.partsOf(average);
      return gas.viscosity(parts[gas.energy]) * (strain + (4 / 3) * overRadius * parts[2]);
    },
  };
}

export const HOOP_CODE = /* wgsl */ `
fn hoop_strain(average: State, value: State, outward: Vector, over_radius: f32) -> f32 {
  let d = value - average;
  let u = (momentum(d) - density(d) * velocity(average)) / density(value);
  return (4.0 / 3.0) * over_radius * u.y - (2.0 / 3.0) * dot(outward, u);
}

fn hoop_stress(average: State, strain: f32, over_radius: f32) -> f32 {
  return viscosity(energy(parts_of(average))) * (strain + (4.0 / 3.0) * over_radius * velocity(average).y);
}`;
