import { type Gas, MOST_WIDTH } from "../gas.ts";
import { eulerFlux } from "./flux.ts";
import type { WaveSpeeds } from "./wave-speeds.ts";

const rightFlux = new Float64Array(MOST_WIDTH);

/** The flux of the one state between a wave at `slowest` ≤ 0 and one at `fastest` ≥ 0. */
export function twoWaveFlux(
  gas: Gas,
  left: Float64Array,
  right: Float64Array,
  normal: Float64Array,
  speeds: WaveSpeeds,
  out: Float64Array,
): void {
  const slowest = Math.min(speeds.slowest, 0);
  const fastest = Math.max(speeds.fastest, 0);
  eulerFlux(gas, left, normal, out);
  eulerFlux(gas, right, normal, rightFlux);
  const share = slowest / (fastest - slowest);
  for (let i = 0; i < left.length; i++)
    out[i] += share * (fastest * (right[i] - left[i]) - (rightFlux[i] - out[i]));
}

export const TWO_WAVE_FLUX = /* wgsl */ `
fn two_wave_flux(left: State, right: State, n: Vector, speeds: vec2f) -> State {
  let slowest = min(speeds.x, 0.0);
  let fastest = max(speeds.y, 0.0);
  let left_flux = euler_flux(left, n);
  return left_flux + (slowest / (fastest - slowest)) * (fastest * (right - left) - (euler_flux(right, n) - left_flux));
}`;
