import { list } from "../../../common/wgsl.ts";
import type { Boundary } from "../../boundary.ts";
import type { Gas } from "../gas.ts";

/** The WGSL for the state that `values` holds. */
export const givenState = (dimension: number): string =>
  `from_primitive(values[0], Vector(${list(dimension, (axis) => `values[${axis + 1}]`)}), values[${dimension + 1}])`;

export const state = {
  keys: "state",
  synonyms: ["inflow", "inlet", "dirichlet"],
  outerState(gas, { values }, outer) {
    outer[0] = values[0];
    for (let axis = 1; axis <= gas.dimension; axis++) outer[axis] = values[0] * values[axis];
    gas.setPressure(outer, values[gas.dimension + 1]);
  },
  wgsl: (dimension) => `return ${givenState(dimension)};`,
} satisfies Boundary<Gas>;
