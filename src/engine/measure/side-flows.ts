import { faceRules } from "../../mesh/geometry/face-quadrature.ts";
import { sideFace } from "../../mesh/geometry/geometry.ts";
import type { Problem } from "../../scheme/problem.ts";
import { SidePoints } from "../../scheme/side-points.ts";

/**
 * The mass that leaves through each of these boundary sides in unit time, in solver units. `rows` has for each its cell's
 * average and then its outflow, which leaves out that average's own flux.
 */
export function sideFlows(problem: Problem, sides: Int32Array, rows: Float64Array): Float64Array {
  const { variableCount, library } = problem.equations;
  const rules = faceRules(problem.scheme.order);
  const sidePoints = rules.map((rule) => new SidePoints(problem, rule));
  const ownFlux = library.f64("own_flux");
  return Float64Array.from(sides, (side, row) => {
    const kind = sideFace(problem.mesh, side).length - 2;
    const { areas, sweeps } = sidePoints[kind];
    const states = rows.subarray(2 * variableCount * row);
    sidePoints[kind].placeOn(side);
    return rules[kind].weights.reduce(
      (sum, weight, q) => sum + weight * sweeps[q] * ownFlux(states, areas.subarray(3 * q))[0],
      states[variableCount],
    );
  });
}
