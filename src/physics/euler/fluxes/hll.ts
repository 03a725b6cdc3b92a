import type { RiemannFlux } from "./flux.ts";
import { TWO_WAVE_FLUX, twoWaveFlux } from "./two-wave.ts";
import { WAVE_SPEEDS, waveSpeeds } from "./wave-speeds.ts";

/** Harten, Lax and van Leer (1983). */
export const hll: RiemannFlux = {
  solve(gas, left, right, normal, out) {
    twoWaveFlux(gas, left, right, normal, waveSpeeds(gas, left, right, normal), out);
  },
  wgsl: /* wgsl */ `${WAVE_SPEEDS}${TWO_WAVE_FLUX}
fn riemann_flux(left: State, right: State, n: Vector) -> State {
  return two_wave_flux(left, right, n, wave_speeds(left, right, n));
}`,
};
