import type { Boundary } from "../../boundary.ts";
import type { Gas } from "../gas.ts";

/** A slip wall: the face value, with its normal momentum reversed. */
export const wall = {
  keys: [],
  synonyms: ["symmetry", "slip", "reflective", "axis"],
  canBeThin: true,
  isTight: true,
  outerState(gas, { inner, normal }, outer) {
    const momentum = inner[0] * gas.normalVelocity(inner, normal);
    outer.set(inner);
    for (let axis = 0; axis < gas.dimension; axis++) outer[axis + 1] -= 2 * momentum * normal[axis];
  },
  wgsl: () => /* wgsl */ `
  return conserved(density(inner), momentum(inner) - 2.0 * dot(momentum(inner), n) * n, energy(inner));`,
} satisfies Boundary<Gas>;
