import { metricsTexels } from "../../shaders/update.wgsl.ts";
import type { Method } from "../discretisation/problem.ts";
import { recordLayout, stateTexels } from "../discretisation/record-layout.ts";
import { SHAPES } from "../mesh/shapes.ts";
import type { CellPlan } from "../reconstruction/plan.ts";
import { MOST_SPLIT_CELLS } from "./chunks.ts";
import { TEXEL_BYTES } from "./interleave.ts";

/** What the device holds for this many cells of one shape. */
export function gpuBytes(method: Method, plan: CellPlan, cells: number): number {
  const { faceCount, pointsPerFace, shapeIndex } = plan;
  const layout = recordLayout(method, plan, pointsPerFace);
  const velocityWords = pointsPerFace * method.equations.transport.length;
  const faceTexels = SHAPES[shapeIndex].faces.reduce(
    (sum, face) => sum + 1 + (face.length === 4 ? pointsPerFace : 1) + velocityWords / 4,
    0,
  );
  // Four states, the metrics, a mark and a word of volume; each side's points and outflow; half of each face.
  const states = 4 + faceCount * (pointsPerFace + 1);
  const texels = layout.texels + states * stateTexels(method) + metricsTexels(method) + 0.5 + faceTexels / 2;
  return TEXEL_BYTES * (cells * texels + Math.min(cells, MOST_SPLIT_CELLS) * layout.coefficientTexels);
}
