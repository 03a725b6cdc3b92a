import { dot } from "../../common/algebra.ts";
import { compileExpression } from "../../expression/evaluate.ts";
import type { Expression } from "../../expression/expression.ts";
import type { Mirror } from "../../mesh/periodic/mirrors.ts";
import { wallMirrors } from "../../scheme/discretise.ts";
import type { ProblemDefinition } from "../../scheme/problem.ts";
import { samplePoints } from "../../scheme/samples.ts";

const POINTS = 64;
/** Of the mesh's length: the step of the differences. */
const STEP = 1e-6;
/** In solver units. A gentler slope makes a kink that costs less than f32's rounding, on any fine mesh. */
const MAX_SLOPE = 1e-4;

type Given = Pick<ProblemDefinition, "mesh" | "equations" | "patches" | "source" | "scales">;

/** Whether a state has a slope across a mirror, other than that of its normal velocity, which is odd there. */
function hasSlope(
  { mesh, equations, scales }: Given,
  state: Expression[],
  { normal, sides }: Mirror,
): boolean {
  const { quantities, dimension } = equations;
  const evaluators = state.map((value) => compileExpression(value));
  const inside = (point: number[], steps: number): number[] => {
    const [x, y, z] = point.map((part, axis) => part - steps * STEP * scales.length * (normal[axis] ?? 0));
    const values = evaluators.map((evaluate, i) => evaluate(x, y, z, 0) / quantities[i].unit(scales));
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
 * The default `mirror-walls`. Flow that starts and enters symmetric about a flat slip wall stays so. Other flow has a kink
 * in the mirror, which would cost the scheme its order. `initial` is left out if no expressions give it.
 */
export function isSymmetricAtWalls(given: Given, initial?: Expression[]): boolean {
  if (!initial) return false;
  const entering = given.patches.filter(({ type }) => given.equations.boundaries[type].keys === "state");
  const states = [initial, ...entering.map(({ values }) => values)];
  return wallMirrors(given).every((mirror) => !states.some((state) => hasSlope(given, state, mirror)));
}
