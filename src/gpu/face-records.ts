import { type InputCode, inputCode } from "../../shaders/inputs.wgsl.ts";
import { texelsFor } from "../common/wgsl.ts";
import type { Domain } from "../discretisation/domain.ts";
import { type FaceSet, SidePoints } from "../discretisation/faces.ts";
import type { Problem } from "../discretisation/problem.ts";
import { compileExpression, dependsOn } from "../expression/evaluate.ts";
import { storeRecord, wholeBlocks } from "./interleave.ts";

export const TWIN_CORNER_SHIFT = 30;

/**
 * One face's record, as words: each side's row in its chunk and its cell's place, with the twin's corner
 * in the top bits of the second row; then for each Gauss point the unit normal and area (once, on a flat
 * face) and the inputs' parameters.
 */
export interface FaceLayout {
  set: FaceSet;
  inputs: InputCode;
  isTimeDependent: boolean;
  isWarped: boolean;
  pointsPerSide: number;
  texels: number;
  areaStart(point: number): number;
  parameterStart(point: number): number;
}

export function faceLayout(set: FaceSet, dimension: number, pointsPerSide: number): FaceLayout {
  const inputs = inputCode(set.inputs);
  const isWarped = set.rule.cornerCount === 4;
  const parameters = inputs.parameters.length;
  const pointWords = parameters + (isWarped ? dimension + 1 : 0);
  const areaStart = (point: number): number => 4 + (isWarped ? point * pointWords : 0);
  const parameterStart = (point: number): number => 4 + dimension + 1 + point * pointWords;
  const texels = texelsFor(parameterStart(set.rule.pointCount - 1) + parameters);
  const isTimeDependent = set.inputs.some((input) => dependsOn(input, "t"));
  return { set, inputs, isTimeDependent, isWarped, pointsPerSide, texels, areaStart, parameterStart };
}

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
