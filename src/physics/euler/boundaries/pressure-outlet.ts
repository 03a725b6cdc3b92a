import type { Boundary } from "../../boundary.ts";
import type { Gas } from "../gas.ts";
import { PRESSURE } from "../quantities.ts";

/** The cell's average, at the given pressure unless the gas leaves faster than sound. */
export const pressureOutlet = {
  keys: [PRESSURE],
  synonyms: ["outlet"],
  outerState(gas, { average, normal, values }, outer) {
    outer.set(average);
    if (gas.normalVelocity(average, normal) < gas.soundSpeed(average)) gas.setPressure(outer, values[0]);
  },
  wgsl: () => /* wgsl */ `
  if (dot(velocity(average), n) >= sound_speed(average)) { return average; }
  return from_primitive(density(average), velocity(average), values[0]);`,
} satisfies Boundary<Gas>;
