import { InputError } from "../../common/errors.ts";
import { compileExpression, dependsOn } from "../../expression/evaluate.ts";
import { createEquations, type Equations } from "../../physics/index.ts";
import type { Problem } from "../../scheme/problem.ts";
import type { InputRanges } from "./input-ranges.ts";

const MAX_CELL_COUNT = 2000;
const INSTANTS = 7;
/** Of a cell's diameter: the step of the differences. */
const STEP = 1e-3;
/** Of the greatest speed over the mesh's length. */
const MAX_DIVERGENCE = 1e-4;

type Sampled = Pick<Problem, "mesh" | "equations" | "source" | "scales" | "endTime">;

function isSolenoidal({
  mesh,
  equations: { advectionVelocity: transport },
  scales,
  endTime,
}: Sampled): boolean {
  const { dimension, cellCount, cellCentroids, cellDiameters } = mesh;
  const components = transport.map((component) => compileExpression(component));
  const instants = transport.some((component) => dependsOn(component, "t")) ? INSTANTS : 1;
  for (let cell = 0; cell < cellCount; cell += Math.ceil(cellCount / MAX_CELL_COUNT)) {
    const step = STEP * cellDiameters[cell];
    const at = (axis: number, by: number, t: number): number => {
      const centre = cellCentroids.subarray(cell * dimension, (cell + 1) * dimension);
      const [x, y, z = 0] = centre.with(axis, centre[axis] + by);
      return components[axis](x, y, z, t);
    };
    for (let instant = 0; instant < instants; instant++) {
      const t = (endTime * instant) / instants;
      const change = components.reduce((sum, _, axis) => sum + at(axis, step, t) - at(axis, -step, t), 0);
      if (!(Math.abs(change / (2 * step)) <= (MAX_DIVERGENCE * scales.velocity) / scales.length))
        return false;
    }
  }
  return true;
}

/** The equations, told the range that the case gives their quantity. */
export function withRange(problem: Sampled, inputRanges: InputRanges): Equations {
  const { equations, scales } = problem;
  if (problem.source || !isSolenoidal(problem))
    throw new InputError(
      'scheme.limiter = "range" holds q to the range that the case gives it, which a source or a flow with divergence leaves. Remove the limiter.',
    );
  const range = equations.quantities.map(({ key, unit }) => {
    const [least, greatest] = inputRanges.range(key).map((value) => value / unit(scales));
    return { name: key, least, greatest, isBounded: true };
  });
  return createEquations({ ...equations, parameters: { ...equations.parameters, range } });
}
