import type { Expression } from "../../expression/expression.ts";
import type { BodyForce } from "../equation-set.ts";
import type { Gas } from "./gas.ts";

/** ρg and ρu·g are linear in the state, so a cell's averages give theirs exactly where g is uniform. */
export function gravity({ dimension }: Gas, acceleration: Expression[]): BodyForce {
  return {
    key: "gravity",
    acceleration,
    add(average, g, rate) {
      for (let axis = 0; axis < dimension; axis++) {
        rate[axis + 1] += average[0] * g[axis];
        rate[dimension + 1] += average[axis + 1] * g[axis];
      }
    },
    wgsl: /* wgsl */ `
fn body_force(s: State, g: Vector) -> State { return conserved(0.0, density(s) * g, dot(momentum(s), g)); }`,
  };
}
