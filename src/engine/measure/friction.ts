import { compileExpression } from "../../expression/evaluate.ts";
import { faceRules } from "../../mesh/geometry/face-quadrature.ts";
import { sideFace } from "../../mesh/geometry/geometry.ts";
import { UNITS } from "../../physics/quantity.ts";
import { faceLibrary } from "../../scheme/functions.ts";
import type { Problem } from "../../scheme/problem.ts";
import { SidePoints } from "../../scheme/side-points.ts";
import { faceInputs } from "../faces.ts";

/** What the gas does to unit area of a boundary side besides its pressure, in the case's units. */
export interface Friction {
  stress: number[];
  /** Conducted out of the gas. */
  heatFlux: number;
}

/**
 * The diffusive flux through boundary sides at this time, just as a step takes it, from their `Measures.sideStates`.
 * Undefined without diffusion.
 */
export function frictionOn(
  problem: Problem,
  sides: Int32Array,
  sideStates: Float64Array,
  time: number,
): Friction[] | undefined {
  if (!problem.equations.viscosity) return undefined;
  const { mesh, equations, scales, scheme } = problem;
  const { variableCount, dimension } = equations;
  const rules = faceRules(scheme.order);
  const sidePoints = rules.map((rule) => new SidePoints(problem, rule));
  const patches = problem.patches.map((patch) => ({
    sides: new Set(patch.sides),
    inputs: faceInputs(problem, patch).map((input) => compileExpression(input)),
    library: faceLibrary(problem, patch, 1),
  }));
  const size = sideStates.length / sides.length;
  return Array.from(sides, (side, row) => {
    const patch = patches.find((each) => each.sides.has(side)) as (typeof patches)[number];
    const kind = sideFace(mesh, side).length - 2;
    const states = sideStates.subarray(row * size, (row + 1) * size);
    const { areas, positions } = sidePoints[kind];
    const stress = new Array<number>(dimension).fill(0);
    let [heat, total] = [0, 0];
    sidePoints[kind].placeOn(side);
    rules[kind].weights.forEach((weight, q) => {
      const area = Math.hypot(...areas.subarray(3 * q, 3 * q + 3));
      if (area === 0) return;
      const [x, y, z] = positions.subarray(3 * q);
      const inner = states.subarray(q * variableCount, (q + 1) * variableCount);
      const normal = areas.slice(3 * q, 3 * q + 3).map((part) => part / area);
      const values = Float64Array.from(patch.inputs, (input) => input(x, y, z, time));
      const outer = patch.library.f64("outer_state")(inner, inner, normal, values, 0);
      const found = patch.library.f64("viscous_boundary_flux")(
        inner,
        outer,
        states.subarray(size - variableCount),
        normal,
        values,
      );
      heat -= weight * area * found.heat;
      for (let axis = 0; axis < dimension; axis++) stress[axis] -= weight * area * found.flux[1 + axis];
      total += weight * area;
    });
    const unit = total && UNITS.pressure(scales) / total;
    return { stress: stress.map((part) => part * unit), heatFlux: heat * unit * scales.velocity };
  });
}
