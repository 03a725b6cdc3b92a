import { nodesOf } from "../expression/evaluate.ts";
import type { Expression } from "../expression/expression.ts";
import { rescaled, type Samples } from "../expression/rescale.ts";
import { sideCentre } from "../mesh/geometry/geometry.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Problem } from "./problem.ts";

const GOLDEN = (Math.sqrt(5) - 1) / 2;
const SAMPLE_COUNT = 256;

/** Up to `count` scattered centres of these sides, or else of the cells. Each has three coordinates. */
export function samplePoints(mesh: Mesh, count: number, sides?: Int32Array): number[][] {
  const total = sides?.length ?? mesh.cellCount;
  return Array.from({ length: Math.min(count, total) }, (_, i) => {
    const item = total <= count ? i : Math.floor(total * ((i * GOLDEN) % 1));
    const [x, y, z = 0] = sides
      ? sideCentre(mesh, sides[item])
      : mesh.cellCentroids.subarray(item * mesh.dimension, (item + 1) * mesh.dimension);
    return [x, y, z];
  });
}

/** Such points, at times through the run. */
export function samplesOfRun(
  { mesh, endTime }: Pick<Problem, "mesh" | "endTime">,
  sides?: Int32Array,
): Samples {
  const points = samplePoints(mesh, SAMPLE_COUNT, sides);
  return Array.from({ length: SAMPLE_COUNT }, (_, i) => [
    ...points[i % points.length],
    endTime * ((i * Math.SQRT2) % 1),
  ]);
}

export const rescaledForF32 = (problem: Problem, inputs: Expression[], sides?: Int32Array): Expression[] =>
  nodesOf(inputs, "t").size > 0 ? rescaled(inputs, samplesOfRun(problem, sides)) : inputs;
