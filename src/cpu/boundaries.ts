import type { BoundaryType } from "../discretisation/problem.ts";
import type { Gas } from "../physics/euler/gas.ts";

/** What a boundary sees at a Gauss point. */
export interface BoundaryPoint {
  inner: Float64Array;
  average: Float64Array;
  /** Unit, outward. */
  normal: Float64Array;
  /** The patch's values there. */
  values: Float64Array;
}

/** Writes the state outside the boundary. */
export type Boundary = (gas: Gas, point: BoundaryPoint, outer: Float64Array) => void;

const wall: Boundary = (gas, { inner, normal }, outer) => {
  const momentum = inner[0] * gas.normalVelocity(inner, normal);
  outer.set(inner);
  for (let axis = 0; axis < gas.dimension; axis++) outer[axis + 1] -= 2 * momentum * normal[axis];
};

const state: Boundary = (gas, { values }, outer) => {
  outer[0] = values[0];
  for (let axis = 1; axis <= gas.dimension; axis++) outer[axis] = values[0] * values[axis];
  gas.setPressure(outer, values[gas.dimension + 1]);
};

/** Copying the face value outward is unstable. See also `outflowSides`. */
const outflow: Boundary = (_gas, { average }, outer) => outer.set(average);

const pressureOutlet: Boundary = (gas, { average, normal, values }, outer) => {
  outer.set(average);
  if (gas.normalVelocity(average, normal) < gas.soundSpeed(average)) gas.setPressure(outer, values[0]);
};

/** One Riemann invariant comes from each side; entropy and tangential velocity come with the flow. */
const farfield: Boundary = (gas, point, outer) => {
  const { average, normal } = point;
  state(gas, point, outer);
  const innerVelocity = gas.normalVelocity(average, normal);
  const farVelocity = gas.normalVelocity(outer, normal);
  if (farVelocity <= -gas.soundSpeed(outer)) return;
  if (innerVelocity >= gas.soundSpeed(average)) {
    outer.set(average);
    return;
  }
  const factor = 2 / (gas.gamma - 1);
  const leaving = innerVelocity + factor * gas.soundSpeed(average);
  const entering = farVelocity - factor * gas.soundSpeed(outer);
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
};

export const BOUNDARIES: Record<BoundaryType, Boundary> = {
  wall,
  state,
  outflow,
  farfield,
  "pressure-outlet": pressureOutlet,
};
