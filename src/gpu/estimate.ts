import { inverseTexels, rowTexels } from "../../shaders/implicit/relax.wgsl.ts";
import { axisymmetricTexels, sourceLayoutOf } from "../../shaders/update/source-layout.ts";
import { metricsTexels } from "../../shaders/update/update.wgsl.ts";
import { bytesForMesh } from "../engine/layout/memory.ts";
import { recordLayout, stateTexels } from "../engine/layout/record-layout.ts";
import { frameLayout } from "../engine/layout/side-frames.ts";
import { SHAPES } from "../mesh/shapes.ts";
import { type CellPlan, statesPerSide } from "../reconstruction/plan.ts";
import type { Method, Problem } from "../scheme/problem.ts";
import { isImplicit } from "../scheme/time/integrators.ts";
import type { SharedRecords } from "./operators/shared-records.ts";
import { sliceCells } from "./tables/chunk-plan.ts";
import { TEXEL_BYTES } from "./tables/interleave.ts";
import { HARDWARE_TUNING } from "./tuning.ts";

/** The fraction of a 2D block's sides that face another block, and that of a large mesh's blocks with far links. */
const PASSED_FRACTION = 0.2;
const WIDE_FRACTION = 0.25;

/** What the device holds for this many cells of one shape, with `recordFraction` records for each. */
export function gpuBytes(method: Method, plan: CellPlan, cells: number, recordFraction = 1): number {
  const { faceCount, pointsPerFace, shapeIndex } = plan;
  const layout = recordLayout(method, plan, statesPerSide(plan), recordFraction < 1);
  const velocityWords = pointsPerFace * method.equations.advectionVelocity.length;
  const passed = layout.keepsFaces ? PASSED_FRACTION : 1;
  const faceTexels = SHAPES[shapeIndex].faces.reduce(
    (sum, face) =>
      sum + 1 + passed * ((face.length === 4 || plan.isRevolved ? pointsPerFace : 1) + velocityWords / 4),
    0,
  );
  const links = layout.linkTexels * (cells > 2 ** 15 ? 1 + WIDE_FRACTION : 1);
  // Three states, the metrics, a mark and a word of volume; each side's points and outflow; half of each face.
  const states = 3 + faceCount * (passed * statesPerSide(plan) + 1);
  const texels =
    recordFraction * layout.texels +
    links +
    frameLayout(plan).texels +
    states * stateTexels(method) +
    metricsTexels(method) +
    axisymmetricTexels(method, faceCount) +
    // A row, its line and its inverse; its rate and two corrections.
    (isImplicit(method)
      ? rowTexels(method, faceCount) + 1 + inverseTexels(method) + 3 * stateTexels(method)
      : 0) +
    0.5 +
    faceTexels / 2;
  return (
    TEXEL_BYTES *
    (cells * texels +
      Math.min(cells, sliceCells(layout, HARDWARE_TUNING.maxChunkBytes)) * layout.coefficientTexels)
  );
}

export function gpuBytesForMesh(problem: Problem, shared: SharedRecords | undefined): number {
  const { cellCount } = problem.mesh;

  // Ghosts follow the mesh's cells, and need no records.
  const classOf = shared?.classOf.subarray(0, cellCount);
  const records = classOf
    ? classOf.reduce((count, index) => count + Number(index < 0), new Set(classOf).size)
    : cellCount;
  const sources = sourceLayoutOf(problem);
  const sourceBytes = TEXEL_BYTES * sources.rows * sources.rowTexels * cellCount;
  const sumBytes = problem.averageFrom === undefined ? 0 : 2 * TEXEL_BYTES * stateTexels(problem) * cellCount;
  return (
    sourceBytes +
    sumBytes +
    bytesForMesh(problem, (method, plan, cells) => gpuBytes(method, plan, cells, records / cellCount))
  );
}
