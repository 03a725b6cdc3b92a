import type { RiemannFlux } from "./flux.ts";
import { TWO_WAVE_FLUX, twoWaveFlux } from "./two-wave.ts";

export const rusanov: RiemannFlux = {
  solve(gas, left, right, normal, out) {
    const fastest = Math.max(
      Math.abs(gas.normalVelocity(left, normal)) + gas.soundSpeed(left),
      Math.abs(gas.normalVelocity(right, normal)) + gas.soundSpeed(right),
    );
    twoWaveFlux(gas, left, right, normal, { slowest: -fastest, fastest }, out);
  },
  wgsl: /* wgsl */ `${TWO_WAVE_FLUX}
fn riemann_flux(left: State, right: State, n: Vector) -> State {
  let speed = max(abs(dot(velocity(left), n)) + sound_speed(left), abs(dot(velocity(right), n)) + sound_speed(right));
  return two_wave_flux(left, right, n, vec2f(-speed, speed));
}`,
};
