import type { Boundary } from "../../boundary.ts";
import type { Gas } from "../gas.ts";
import { eddies } from "./eddies.ts";
import { givenState, state } from "./state.ts";

/** One Riemann invariant comes from each side; entropy and tangential velocity come with the flow. */
export const farfield = {
  keys: "state",
  synonyms: ["freestream"],
  nearDegree: 2,
  memory: eddies("invariant"),
  outerState(gas, point, outer) {
    const { average, normal, shift = 0 } = point;
    state.outerState(gas, point, outer);
    const innerVelocity = gas.normalVelocity(average, normal);
    const farVelocity = gas.normalVelocity(outer, normal);
    if (farVelocity <= -gas.soundSpeed(outer)) return;
    if (innerVelocity >= gas.soundSpeed(average)) {
      outer.set(average);
      return;
    }
    const factor = 2 / (gas.gamma - 1);
    const leaving = innerVelocity + factor * gas.soundSpeed(average);
    const entering = farVelocity - factor * gas.soundSpeed(outer) + shift;
    const velocity = (leaving + entering) / 2;
    const c = Math.max((leaving - entering) / (2 * factor), 0.1 * gas.soundSpeed(outer));
    if (velocity > 0) outer.set(average);
    const turn = velocity - (velocity > 0 ? innerVelocity : farVelocity);
    const density = outer[0] * (c / gas.soundSpeed(outer)) ** factor;
    for (let axis = 0; axis < gas.dimension; axis++) {
      outer[axis + 1] = density * (outer[axis + 1] / outer[0] + turn * normal[axis]);
    }
    outer[0] = density;
    gas.setPressure(outer, (density * c * c) / gas.gamma);
  },
  wgsl: (dimension) => /* wgsl */ `
  let far = ${givenState(dimension)};
  if (!is_admissible(far) || (nearly_equal(far, average) && abs(shift) < 1e-6 * sound_speed(far)) || dot(velocity(far), n) <= -sound_speed(far)) { return far; }
  if (dot(velocity(average), n) >= sound_speed(average)) { return average; }
  let factor = 2.0 / (GAMMA - 1.0);
  let leaving = dot(velocity(average), n) + factor * sound_speed(average);
  let entering = dot(velocity(far), n) - factor * sound_speed(far) + shift;
  let along = 0.5 * (leaving + entering);
  let c = max((leaving - entering) / (2.0 * factor), 0.1 * sound_speed(far));
  var upstream = far;
  if (along > 0.0) { upstream = average; }
  let rho = density(upstream) * pow(c / sound_speed(upstream), factor);
  let u = velocity(upstream);
  return from_primitive(rho, u + (along - dot(u, n)) * n, rho * c * c / GAMMA);`,
} satisfies Boundary<Gas>;
