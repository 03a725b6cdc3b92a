import { type FaceLayout, TWIN_CORNER_SHIFT } from "../../../shaders/flux/face-layout.ts";
import { compileExpression } from "../../expression/evaluate.ts";
import type { Problem } from "../../scheme/problem.ts";
import { SidePoints } from "../../scheme/side-points.ts";
import { writeNormal } from "./block-faces.ts";
import type { ChunkIndex } from "./chunk-index.ts";

import { storeRecord, wholeBlocks } from "./interleave.ts";

/** Returns what writes a side's geometry and parameters into a face's record. `item` is the side as expressions know it. */
export function faceGeometryWriter(
  problem: Problem,
  layout: FaceLayout,
): (side: number, item: number, record: Float32Array) => void {
  const { dimension } = problem.mesh;
  const { rule } = layout.set;
  const points = new SidePoints(problem, rule);
  const { areas, positions } = points;
  const parameters = layout.inputs.parameters.map((parameter) => compileExpression(parameter));
  return (side, item, floats) => {
    points.placeOn(side);
    for (let q = 0, at = 0; q < rule.pointCount; q++, at += 3) {
      writeNormal(areas, at, dimension, floats, layout.areaStart(q));
      floats[layout.areaStart(q) + dimension] *= points.sweeps[q];
      for (let i = 0; i < parameters.length; i++)
        floats[layout.parameterStart(q) + i] = parameters[i](
          positions[at],
          positions[at + 1],
          positions[at + 2],
          0,
          item,
        );
    }
  };
}

/** The interleaved records of some faces of a set. */
export function faceRecords(
  problem: Problem,
  chunks: ChunkIndex,
  layout: FaceLayout,
  sides: Int32Array,
): Uint32Array {
  const known = chunks.knownRecords.get(sides);
  if (known) return known;
  const { mesh } = problem;
  const { pointRowStart } = layout;
  const table = new Uint32Array(4 * layout.texels * wholeBlocks(sides.length));
  const record = new Uint32Array(4 * layout.texels);
  const floats = new Float32Array(record.buffer);
  const writeGeometry = faceGeometryWriter(problem, layout);
  sides.forEach((side, face) => {
    const twin = mesh.sideTwins[side];
    record[0] = chunks.outflowRow(side);
    record[1] = chunks.localIndexOf(side);
    if (pointRowStart !== undefined) record[pointRowStart] = chunks.pointRow(side);
    if (!layout.set.patch) {
      record[2] = chunks.outflowRow(twin) | (mesh.sideTwinCorners[side] << TWIN_CORNER_SHIFT);
      record[3] = chunks.localIndexOf(twin);
      if (pointRowStart !== undefined) record[pointRowStart + 1] = chunks.pointRow(twin);
    }
    writeGeometry(side, chunks.itemOf(side), floats);
    storeRecord(table, face, record);
  });
  return table;
}
