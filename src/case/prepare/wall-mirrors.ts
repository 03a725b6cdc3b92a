import { dot } from "../../common/algebra.ts";
import { Program, type Sampler } from "../../expression/evaluate.ts";
import { axisSides } from "../../mesh/geometry/revolved.ts";
import { findMirrors, type Mirror } from "../../mesh/periodic/mirrors.ts";
import { flatAxes } from "../../reconstruction/layers/layers.ts";
import type { ProblemDefinition } from "../../scheme/problem.ts";
import { samplePoints } from "../../scheme/samples.ts";

const POINTS = 64;
/** Of the mesh's length: the step of the differences. */
const STEP = 1e-6;
/** In solver units. A gentler slope makes a kink that costs less than f32's rounding, on any fine mesh. */
const MAX_SLOPE = 1e-4;

type Given = Pick<ProblemDefinition, "mesh" | "equations" | "patches" | "source" | "scales" | "isSteady">;

/** Whether a state has a slope across a mirror, other than that of its normal velocity, which is odd there. */
function hasSlope({ mesh, equations, scales }: Given, state: Sampler, { normal, sides }: Mirror): boolean {
  const { quantities, dimension } = equations;
  const inside = (point: number[], steps: number): number[] => {
    for (const [axis, part] of [...point, 0].entries())
      state.inputs[axis][0] = part - steps * STEP * scales.length * (normal[axis] ?? 0);
    state.run(1);
    const values = state.outputs.map(([value], i) => value / quantities[i].unit(scales));
    const across = dot(normal, values.slice(1, dimension + 1));
    return values.map((value, i) => value - across * (normal[i - 1] ?? 0));
  };
  return samplePoints(mesh, POINTS, Int32Array.from(sides)).some((point) => {
    const [a, b, c] = [1, 2, 3].map((steps) => inside(point, steps));
    // At a jump, or at an even function's crest, the two differences are far from equal.
    return a.some(
      (_, i) => Math.abs(b[i] - a[i]) > MAX_SLOPE * STEP && Math.abs((c[i] - b[i]) / (b[i] - a[i]) - 1) < 0.1,
    );
  });
}

/**
 * The flat slip walls that are planes of symmetry. Flow that starts and enters symmetric stays so, unless a force or a
 * source acts across the wall. Other flow would have a kink in the mirror, and cost the scheme its order.
 */
export function wallMirrors(given: Given, initial: Sampler | undefined): Mirror[] {
  const { mesh, equations, patches, source } = given;
  // One-sided fits in a bow shock drive a jet along the axis, which has time to reach the body where the flow is steady.
  if (mesh.radii) return given.isSteady ? findMirrors(mesh, axisSides(mesh)) : [];
  if (!initial || source || mesh.curves) return [];
  const sidesWith = (rule: "isImpermeable" | "isMirror"): number[] =>
    patches.flatMap(({ type, sides }) => (equations.boundaries[type][rule] ? [...sides] : []));
  const slipping = new Set(sidesWith("isMirror"));
  if (slipping.size === 0) return [];
  const entering = patches.filter(({ type }) => equations.boundaries[type].keys === "state");
  const pulls = (equations.gravity ?? []).map((part) => part.kind !== "number" || part.value !== 0);
  // Across a single layer of cells there is nothing to fit.
  const hasDepth = (side: number): boolean =>
    !((flatAxes(mesh, mesh.sideCells[side]).faces >> (side - mesh.cellSideStart[mesh.sideCells[side]])) & 1);
  return findMirrors(mesh, sidesWith("isImpermeable")).filter(
    (mirror) =>
      // Stencils would reach round a plate's edge into the image of its boundary layer.
      mirror.sides.every((side) => slipping.has(side)) &&
      mirror.sides.every(hasDepth) &&
      !pulls.some((isPull, axis) => isPull && Math.abs(mirror.normal[axis]) > 1e-9) &&
      !hasSlope(given, initial, mirror) &&
      !entering.some(({ values }) => hasSlope(given, new Program(values, 1), mirror)),
  );
}
