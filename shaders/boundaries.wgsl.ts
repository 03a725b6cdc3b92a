import { list } from "../src/common/wgsl.ts";
import type { BoundaryType } from "../src/discretisation/problem.ts";

/**
 * The body of `outer_state(inner, average, n, values)`: the state beyond a boundary, from the face value,
 * the cell's average, the outward normal and the patch's values.
 */
type Boundary = (dimension: number) => string;

const givenState = (dimension: number): string =>
  `from_primitive(values[0], Vector(${list(dimension, (axis) => `values[${axis + 1}]`)}), values[${dimension + 1}])`;

const wall: Boundary = () => /* wgsl */ `
  return conserved(density(inner), momentum(inner) - 2.0 * dot(momentum(inner), n) * n, energy(inner));`;

const state: Boundary = (dimension) => `return ${givenState(dimension)};`;

/** Copying the face value outward is unstable. See also `outflowSides`. */
const outflow: Boundary = () => "return average;";

const pressureOutlet: Boundary = () => /* wgsl */ `
  if (dot(velocity(average), n) >= sound_speed(average)) { return average; }
  return from_primitive(density(average), velocity(average), values[0]);`;

/** One Riemann invariant comes from each side; entropy and tangential velocity come with the flow. */
const farfield: Boundary = (dimension) => /* wgsl */ `
  let far = ${givenState(dimension)};
  if (!is_admissible(far) || dot(velocity(far), n) <= -sound_speed(far)) { return far; }
  if (dot(velocity(average), n) >= sound_speed(average)) { return average; }
  let factor = 2.0 / (GAMMA - 1.0);
  let leaving = dot(velocity(average), n) + factor * sound_speed(average);
  let entering = dot(velocity(far), n) - factor * sound_speed(far);
  let along = 0.5 * (leaving + entering);
  let c = max((leaving - entering) / (2.0 * factor), 0.1 * sound_speed(far));
  var upstream = far;
  if (along > 0.0) { upstream = average; }
  let rho = density(upstream) * pow(c / sound_speed(upstream), factor);
  let u = velocity(upstream);
  return from_primitive(rho, u + (along - dot(u, n)) * n, rho * c * c / GAMMA);`;

export const BOUNDARIES: Record<BoundaryType, Boundary> = {
  wall,
  state,
  outflow,
  farfield,
  "pressure-outlet": pressureOutlet,
};
