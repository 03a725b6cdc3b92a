import { float, unroll, wgsl } from "../../../common/wgsl.ts";
import type { BoundaryMemory, FaceFlow } from "../../boundary-memory.ts";
import type { Gas } from "../gas.ts";

/** The memory fades by this share while the flow travels the face's `reach`. */
const FADING = 0.25;
/**
 * The running mean of the change, over the rate of fading, is the velocity that an eddy would need to have. Past the
 * stream's own it is no eddy but a lasting divergence, as in a nozzle, and the memory fades this many times as fast.
 */
const HASTE = 8;
/** It also fades in still gas, as if that moved at this Mach number. */
const LEAST_MACH = 0.02;
/** An outlet returns to its pressure at this rate, over the time that sound takes to cross the domain. */
const RELAXATION = 2;
/** The shift sets in fully where this share of the mean flow points out of the boundary. */
const LEAVING_SHARE = 0.2;
/** A floor for 1 − Mach² of an eddy's own normal velocity. */
const LEAST_SUBSONIC = 0.2;

/** Places in the memory, after the three of the mean velocity. `WAVE` is the incoming wave, as a velocity. */
const [IS_SET, WAVE, MEAN_CHANGE, DIP, MEAN_DIPPING] = [3, 4, 5, 6, 7];
/** A far field has no `DIP`. It gives back what the two fadings take of a brief wave, to first order in their rate. */
const FADED = 6;
const AXES = [0, 1, 2];

const dot = (a: ArrayLike<number>, b: ArrayLike<number>): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** Means over the face, and derivatives along it of pressure, normal velocity and the rest of the velocity. */
function survey(gas: Gas, { states, average, weights, slopes, normal }: FaceFlow) {
  const velocityOf = (state: Float64Array): number[] =>
    AXES.map((axis) => (axis < gas.dimension ? state[axis + 1] / state[0] : 0));
  const [ownVelocity, ownPressure] = [velocityOf(average), gas.pressure(average)];
  const [u, gradP, gradU] = [[...ownVelocity], [0, 0, 0], [0, 0, 0]];
  let [rho, p, spreading] = [0, ownPressure, 0];
  states.forEach((state, q) => {
    const du = velocityOf(state).map((component, axis) => component - ownVelocity[axis]);
    const dp = gas.pressure(state) - ownPressure;
    rho += weights[q] * state[0];
    p += weights[q] * dp;
    spreading += dot(slopes[q], du);
    for (const axis of AXES) {
      u[axis] += weights[q] * du[axis];
      gradP[axis] += slopes[q][axis] * dp;
      gradU[axis] += slopes[q][axis] * dot(du, normal);
    }
  });
  return { rho, u, c: Math.sqrt((gas.gamma * p) / rho), gradP, gradU, spreading };
}

/**
 * Lets eddies leave. A boundary that holds the pressure, or the incoming Riemann invariant, to a fixed value sends
 * back whatever an eddy would have changed of it. An eddy is steady in the frame of the mean flow, so there the
 * equations of mass and normal momentum give its derivatives across the face from those along it, and with them
 * that change. Only what departs from the change's running mean is added up, so a steady flow gets no shift.
 */
export const eddies = (held: "pressure" | "invariant"): BoundaryMemory<Gas> => ({
  recall(gas, face, memory, rates) {
    const { normal, offset } = face;
    const { rho, u, c, gradP, gradU, spreading } = survey(gas, face);
    const isBlank = memory[IS_SET] === 0;
    if (isBlank) memory.set([...u, 1]);
    const eddy = AXES.map((axis) => u[axis] - memory[axis]);
    const [across, leaving, speed] = [dot(eddy, normal), dot(memory, normal), Math.sqrt(dot(memory, memory))];
    const swelling = spreading + dot(eddy, gradP) / (rho * c * c);
    const slopeP =
      (rho * (across * swelling - dot(eddy, gradU))) / Math.max(LEAST_SUBSONIC, 1 - (across / c) ** 2);
    const slopeU = -swelling - (across * slopeP) / (rho * c * c);
    const share = Math.min(1, Math.max(0, leaving / (LEAVING_SHARE * speed + 1e-30)));
    const changeP = -share * (leaving * slopeP + dot(memory, gradP));
    const changeU = -share * (leaving * slopeU + dot(memory, gradU));
    const pace = Math.max(speed, Math.sqrt(dot(u, u))) + LEAST_MACH * c;
    const calm = (FADING * pace) / face.reach;
    const fading = calm + HASTE * Math.max(0, Math.abs(memory[MEAN_CHANGE]) / pace - calm);
    const relaxation = held === "pressure" ? RELAXATION * c : 0;
    // An outlet takes its velocity from the cell's centre, and the flux reads the gap to the face's as a wave.
    const gap = share * (dot(offset, normal) * slopeU + dot(offset, gradU));
    const change = changeU - changeP / (rho * c) + relaxation * gap;
    const ownVelocity = gas.normalVelocity(face.average, Float64Array.from(normal));
    if (isBlank) memory.set([held === "pressure" ? ownVelocity : 0, change, 0, changeP], WAVE);
    for (const axis of AXES) rates[axis] = fading * eddy[axis];
    rates[MEAN_CHANGE] = fading * (change - memory[MEAN_CHANGE]);
    rates[WAVE] = change - memory[MEAN_CHANGE];
    if (held === "invariant") {
      rates[WAVE] -= fading * memory[WAVE];
      rates[FADED] = fading * (2 * memory[WAVE] - memory[FADED]);
      return memory[WAVE] + memory[FADED];
    }
    const shift = rho * c * (ownVelocity - memory[WAVE]);
    rates[WAVE] += (relaxation * (shift - memory[DIP])) / (rho * c);
    rates[DIP] = changeP - memory[MEAN_DIPPING] - fading * memory[DIP];
    rates[MEAN_DIPPING] = fading * (changeP - memory[MEAN_DIPPING]);
    return shift;
  },
  wgsl: (weights, dimension) => wgsl`
fn recall(face: FaceFlow, past: Memory) -> Recall {
  let n = face.normal;
  var rho = 0.0;
  var u = velocity(face.average);
  var p = pressure(face.average);
  var spreading = 0.0;
  var grad_p = Vector();
  var grad_u = Vector();
  ${unroll(
    weights.length,
    (q) => `{
    let du = velocity(face.states[${q}]) - velocity(face.average);
    let dp = pressure(face.states[${q}]) - pressure(face.average);
    rho += ${float(weights[q])} * density(face.states[${q}]);
    u += ${float(weights[q])} * du;
    p += ${float(weights[q])} * dp;
    // A fused multiply and add may round the same state in two ways.
    if (!equal_states(face.states[${q}], face.average)) {
      spreading += dot(face.slopes[${q}], du);
      grad_p += face.slopes[${q}] * dp;
      grad_u += face.slopes[${q}] * dot(du, n);
    }
  }`,
  )}
  let c = sqrt(max(GAMMA * p / rho, 1e-30));
  var memory = past;
  let is_blank = past[0].w == 0.0;
  if (is_blank) { memory[0] = vec4f(u, ${dimension === 2 ? "0.0, " : ""}1.0); }
  let mean = memory[0].${"xyz".slice(0, dimension)};
  let eddy = u - mean;
  let across = dot(eddy, n);
  let leaving = dot(mean, n);
  let swelling = spreading + dot(eddy, grad_p) / (rho * c * c);
  let slope_p = rho * (across * swelling - dot(eddy, grad_u)) / max(${float(LEAST_SUBSONIC)}, 1.0 - across * across / (c * c));
  let slope_u = -swelling - across * slope_p / (rho * c * c);
  let share = saturate(leaving / (${float(LEAVING_SHARE)} * length(mean) + 1e-30));
  let change_p = -share * (leaving * slope_p + dot(mean, grad_p));
  let change_u = -share * (leaving * slope_u + dot(mean, grad_u));
  let pace = max(length(mean), length(u)) + ${float(LEAST_MACH)} * c;
  let calm = ${float(FADING)} * pace / face.reach;
  let fading = calm + ${float(HASTE)} * max(0.0, abs(past[1].y) / pace - calm);
  var change = change_u - change_p / (rho * c);
#if ${held === "invariant"}
  if (is_blank) { memory[1] = vec4f(0.0, change, 0.0, 0.0); }
  let shift = memory[1].x + memory[1].z;
  let excess = change - memory[1].y;
  let wave_rates = vec4f(excess - fading * memory[1].x, fading * excess, fading * (2.0 * memory[1].x - memory[1].z), 0.0);
#else
  let relaxation = ${float(RELAXATION)} * c;
  change += relaxation * share * (dot(face.offset, n) * slope_u + dot(face.offset, grad_u));
  let own_velocity = dot(velocity(face.average), n);
  if (is_blank) { memory[1] = vec4f(own_velocity, change, 0.0, change_p); }
  let shift = rho * c * (own_velocity - memory[1].x);
  let excess = vec2f(change, change_p) - memory[1].yw;
  let wave_rates = vec4f(
    excess.x + relaxation * (shift - memory[1].z) / (rho * c),
    fading * excess.x,
    excess.y - fading * memory[1].z,
    fading * excess.y,
  );
#endif
  return Recall(memory, Memory(vec4f(fading * eddy, ${dimension === 2 ? "0.0, " : ""}0.0), wave_rates), shift);
}`,
});
