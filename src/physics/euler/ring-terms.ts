import type { RingTerms } from "../equation-set.ts";
import type { Gas } from "./gas.ts";

/**
 * The pressure on a ring's plane section pushes it outward, and its own flux through its faces sums to that of the
 * section. The two pressures cancel but for the excess, so gas at rest, or in uniform axial flow, gains exactly nothing.
 * Beyond its linear part, the pressure's change is −(γ − 1) ρ |Δu|² / 2.
 */
export function ringTerms(gas: Gas): RingTerms {
  return {
    excess(average, values, start, linear, rest) {
      const [u, v] = [average[1] / average[0], average[2] / average[0]];
      const [density, alongX, alongY] = [values[start], values[start + 1], values[start + 2]];
      const work = u * (alongX - average[1]) + v * (alongY - average[2]);
      const change = values[start + 3] - average[3] - work + 0.5 * (u * u + v * v) * (density - average[0]);
      const slip = (alongX / density - u) ** 2 + (alongY / density - v) ** 2;
      return (gas.gamma - 1) * (linear * change - 0.5 * rest * density * slip);
    },
    add(average, excess, spread, rate) {
      const thinning = (spread * average[2]) / average[0];
      for (let i = 0; i < gas.width; i++) rate[i] -= thinning * average[i];
      rate[2] += spread * excess;
      rate[3] -= thinning * gas.pressure(average);
    },
    wgsl: /* wgsl */ `
fn ring_excess(average: State, value: State, linear: f32, rest: f32) -> f32 {
  let u = velocity(average);
  let d = value - average;
  let change = energy(d) - dot(u, momentum(d)) + 0.5 * dot(u, u) * density(d);
  let push = momentum(d) - density(d) * u;
  return (GAMMA - 1.0) * (linear * change - 0.5 * rest * dot(push, push) / density(value));
}

fn ring_rate(average: State, excess: f32, spread: f32) -> State {
  let v = velocity(average).y;
  return spread * (conserved(0.0, Vector(0.0, excess), -v * pressure(average)) - v * average);
}`,
  };
}
