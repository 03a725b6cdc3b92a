import type { Gas } from "../gas.ts";

export interface WaveSpeeds {
  slowest: number;
  fastest: number;
}

const speeds: WaveSpeeds = { slowest: 0.5, fastest: 0.5 };

/** Einfeldt's bounds, from each side's waves and those of the Roe average. They last until the next call. */
export function waveSpeeds(
  gas: Gas,
  left: Float64Array,
  right: Float64Array,
  normal: Float64Array,
): WaveSpeeds {
  const energy = gas.dimension + 1;
  const rightShare = 1 / (1 + Math.sqrt(left[0] / right[0]));
  const fromLeft = (1 - rightShare) / left[0];
  const fromRight = rightShare / right[0];
  let along = 0;
  let kinetic = 0;
  for (let axis = 0; axis < gas.dimension; axis++) {
    const u = fromLeft * left[axis + 1] + fromRight * right[axis + 1];
    along += u * normal[axis];
    kinetic += 0.5 * u * u;
  }
  const enthalpy =
    fromLeft * (left[energy] + gas.pressure(left)) + fromRight * (right[energy] + gas.pressure(right));
  const c = Math.sqrt((gas.gamma - 1) * (enthalpy - kinetic));
  speeds.slowest = Math.min(gas.normalVelocity(left, normal) - gas.soundSpeed(left), along - c);
  speeds.fastest = Math.max(gas.normalVelocity(right, normal) + gas.soundSpeed(right), along + c);
  return speeds;
}

export const WAVE_SPEEDS = /* wgsl */ `
fn wave_speeds(left: State, right: State, n: Vector) -> vec2f {
  let share = 1.0 / (1.0 + sqrt(density(left) * (1.0 / density(right))));
  let slip = velocity(right) - velocity(left);
  let along = dot(velocity(left) + share * slip, n);
  // (γ − 1)(H − u²/2) of the Roe average, rearranged so that nothing cancels at high Mach numbers.
  let left_c = sound_speed(left);
  let right_c = sound_speed(right);
  let c = sqrt(mix(left_c * left_c, right_c * right_c, share) + 0.5 * (GAMMA - 1.0) * share * (1.0 - share) * dot(slip, slip));
  return vec2f(min(dot(velocity(left), n) - left_c, along - c), max(dot(velocity(right), n) + right_c, along + c));
}`;
