import type { Boundary } from "../../boundary.ts";
import type { Gas } from "../gas.ts";
import { PRESSURE } from "../quantities.ts";
import { eddies } from "./eddies.ts";

/** No shift takes the pressure below this share of the given one. */
const LEAST_SHARE = 0.1;

/** The cell's average, at the given pressure unless the gas leaves faster than sound. */
export const pressureOutlet = {
  keys: [PRESSURE],
  synonyms: ["outlet"],
  // Degree 2 sends back half as much again of a vortex that leaves at a slant.
  nearDegree: 3,
  memory: eddies("pressure"),
  outerState(gas, { average, normal, values, shift = 0 }, outer) {
    outer.set(average);
    if (gas.normalVelocity(average, normal) < gas.soundSpeed(average))
      gas.setPressure(outer, Math.max(values[0] + shift, LEAST_SHARE * values[0]));
  },
  wgsl: () => /* wgsl */ `
  if (dot(velocity(average), n) >= sound_speed(average)) { return average; }
  return from_primitive(density(average), velocity(average), max(values[0] + shift, ${LEAST_SHARE} * values[0]));`,
} satisfies Boundary<Gas>;
