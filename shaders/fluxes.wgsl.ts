import type { Scheme } from "../src/discretisation/problem.ts";

// Each flux is written as a state's own flux plus a correction that is exactly zero between equal states.

export const EULER_FLUX = /* wgsl */ `
fn euler_flux(s: State, n: Vector) -> State {
  let along = dot(velocity(s), n);
  let p = pressure(s);
  return conserved(along * density(s), along * momentum(s) + p * n, along * (energy(s) + p));
}

// Einfeldt's slowest and fastest speeds, from each side's waves and those of the Roe average.
fn wave_speeds(left: State, right: State, n: Vector) -> vec2f {
  let share = 1.0 / (1.0 + sqrt(density(left) * (1.0 / density(right))));
  let slip = velocity(right) - velocity(left);
  let along = dot(velocity(left) + share * slip, n);
  // (γ − 1)(H − u²/2) of the Roe average, rearranged so that nothing cancels at high Mach numbers.
  let left_c = sound_speed(left);
  let right_c = sound_speed(right);
  let c = sqrt(mix(left_c * left_c, right_c * right_c, share) + 0.5 * (GAMMA - 1.0) * share * (1.0 - share) * dot(slip, slip));
  return vec2f(min(dot(velocity(left), n) - left_c, along - c), max(dot(velocity(right), n) + right_c, along + c));
}

fn two_wave_flux(left: State, right: State, n: Vector, speeds: vec2f) -> State {
  let slowest = min(speeds.x, 0.0);
  let fastest = max(speeds.y, 0.0);
  let left_flux = euler_flux(left, n);
  return left_flux + (slowest / (fastest - slowest)) * (fastest * (right - left) - (euler_flux(right, n) - left_flux));
}`;

const hll = /* wgsl */ `
fn riemann_flux(left: State, right: State, n: Vector) -> State {
  return two_wave_flux(left, right, n, wave_speeds(left, right, n));
}`;

const rusanov = /* wgsl */ `
fn riemann_flux(left: State, right: State, n: Vector) -> State {
  let speed = max(abs(dot(velocity(left), n)) + sound_speed(left), abs(dot(velocity(right), n)) + sound_speed(right));
  return two_wave_flux(left, right, n, vec2f(-speed, speed));
}`;

/** Toro, Spruce and Speares (1994). */
const hllc = /* wgsl */ `
fn riemann_flux(left: State, right: State, n: Vector) -> State {
  let speeds = wave_speeds(left, right, n);
  let along = vec2f(dot(velocity(left), n), dot(velocity(right), n));
  let mass = vec2f(density(left), density(right)) * (speeds - along);
  let contact = along.x + (pressure(right) - pressure(left) + mass.y * (along.x - along.y)) / (mass.x - mass.y);
  var s = right;
  var side = vec3f(max(speeds.y, 0.0), along.y, mass.y);
  if (contact >= 0.0) {
    s = left;
    side = vec3f(min(speeds.x, 0.0), along.x, mass.x);
  }
  // F + S (U* − U), with the jump U* − U written out.
  let jump = side.x * (contact - side.y) / select(side.x - contact, 1.0, side.x == 0.0);
  return euler_flux(s, n) + jump * (s + conserved(0.0, side.z * n, pressure(s) + side.z * contact));
}`;

export const RIEMANN_FLUXES: Record<Scheme["flux"], string> = { hll, hllc, rusanov };
