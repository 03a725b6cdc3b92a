import { type FaceLayout, TWIN_CORNER_SHIFT } from "../../shaders/face-layout.ts";
import type { Domain } from "../discretisation/domain.ts";
import { SidePoints } from "../discretisation/faces.ts";
import type { Problem } from "../discretisation/problem.ts";
import { compileExpression } from "../expression/evaluate.ts";
import { storeRecord, wholeBlocks } from "./interleave.ts";

/** The interleaved records of some faces of a set. `rowOf` finds a side's row in its chunk. */
export function faceRecords(
  problem: Problem,
  { places }: Domain,
  layout: FaceLayout,
  sides: Int32Array,
  rowOf: (side: number) => number,
): Uint32Array {
  const { mesh } = problem;
  const { rule, patch } = layout.set;
  const table = new Uint32Array(4 * layout.texels * wholeBlocks(sides.length));
  const record = new Uint32Array(4 * layout.texels);
  const floats = new Float32Array(record.buffer);
  const points = new SidePoints(problem, rule);
  const { areas, positions } = points;
  const parameters = layout.inputs.parameters.map((parameter) => compileExpression(parameter));
  sides.forEach((side, face) => {
    record[0] = rowOf(side);
    record[1] = places[mesh.sideCells[side]];
    if (!patch) {
      record[2] = rowOf(mesh.sideTwins[side]) | (mesh.sideTwinCorners[side] << TWIN_CORNER_SHIFT);
      record[3] = places[mesh.sideCells[mesh.sideTwins[side]]];
    }
    points.placeOn(side);
    for (let q = 0, at = 0; q < rule.pointCount; q++, at += 3) {
      const area = Math.sqrt(areas[at] ** 2 + areas[at + 1] ** 2 + areas[at + 2] ** 2);
      for (let axis = 0; axis < mesh.dimension; axis++)
        floats[layout.areaStart(q) + axis] = areas[at + axis] / area;
      floats[layout.areaStart(q) + mesh.dimension] = area;
      for (let i = 0; i < parameters.length; i++) {
        floats[layout.parameterStart(q) + i] = parameters[i](
          positions[at],
          positions[at + 1],
          positions[at + 2],
          0,
        );
      }
    }
    storeRecord(table, face, record);
  });
  return table;
}
