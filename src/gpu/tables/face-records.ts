import { type FaceLayout, TWIN_CORNER_SHIFT } from "../../../shaders/flux/face-layout.ts";
import { compileExpression } from "../../expression/evaluate.ts";
import type { Problem } from "../../scheme/problem.ts";
import { SidePoints } from "../../scheme/side-points.ts";
import { writeNormal } from "./block-faces.ts";
import type { Chunks } from "./chunks.ts";
import { storeRecord, wholeBlocks } from "./interleave.ts";

/** The interleaved records of some faces of a set. */
export function faceRecords(
  problem: Problem,
  chunks: Chunks,
  layout: FaceLayout,
  sides: Int32Array,
): Uint32Array {
  const { mesh } = problem;
  const { rule, patch } = layout.set;
  const { pointRowStart } = layout;
  const table = new Uint32Array(4 * layout.texels * wholeBlocks(sides.length));
  const record = new Uint32Array(4 * layout.texels);
  const floats = new Float32Array(record.buffer);
  const points = new SidePoints(problem, rule);
  const { areas, positions } = points;
  const parameters = layout.inputs.parameters.map((parameter) => compileExpression(parameter));
  sides.forEach((side, face) => {
    const twin = mesh.sideTwins[side];
    record[0] = chunks.outflowRow(side);
    record[1] = chunks.localIndexOf(side);
    if (pointRowStart !== undefined) record[pointRowStart] = chunks.pointRow(side);
    if (!patch) {
      record[2] = chunks.outflowRow(twin) | (mesh.sideTwinCorners[side] << TWIN_CORNER_SHIFT);
      record[3] = chunks.localIndexOf(twin);
      if (pointRowStart !== undefined) record[pointRowStart + 1] = chunks.pointRow(twin);
    }
    points.placeOn(side);
    for (let q = 0, at = 0; q < rule.pointCount; q++, at += 3) {
      writeNormal(areas, at, mesh.dimension, floats, layout.areaStart(q));
      floats[layout.areaStart(q) + mesh.dimension] *= points.sweeps[q];
      for (let i = 0; i < parameters.length; i++) {
        floats[layout.parameterStart(q) + i] = parameters[i](
          positions[at],
          positions[at + 1],
          positions[at + 2],
          0,
          side,
        );
      }
    }
    storeRecord(table, face, record);
  });
  return table;
}
