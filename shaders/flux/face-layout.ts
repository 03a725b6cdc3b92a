import type { FaceSet } from "../../src/engine/faces.ts";
import { dependsOn } from "../../src/expression/evaluate.ts";
import { texelsFor } from "../../src/wgsl/template.ts";
import { type InputCode, inputCode } from "../lib/inputs.wgsl.ts";

export const TWIN_CORNER_SHIFT = 30;

/**
 * One face's record, as words: each side's row of outflows and its cell's local index, with the twin's corner in the top
 * bits of the second row; then for each Gauss point the unit normal and area (once, on a flat face) and the inputs'
 * parameters; and last, where they differ from those of outflows, the two rows of points.
 */
export interface FaceLayout {
  set: FaceSet;
  inputs: InputCode;
  isTimeDependent: boolean;
  isWarped: boolean;
  pointsPerSide: number;
  pointRowStart: number | undefined;
  texels: number;
  areaStart(point: number): number;
  parameterStart(point: number): number;
}

export function faceLayout(
  set: FaceSet,
  dimension: number,
  pointsPerSide: number,
  hasPointRows: boolean,
): FaceLayout {
  const inputs = inputCode(set.inputs);
  const isWarped = set.rule.cornerCount === 4 || set.isCurved || set.isRevolved;
  const parameters = inputs.parameters.length;
  const pointWords = parameters + (isWarped ? dimension + 1 : 0);
  const areaStart = (point: number): number => 4 + (isWarped ? point * pointWords : 0);
  const parameterStart = (point: number): number => 4 + dimension + 1 + point * pointWords;
  const end = parameterStart(set.rule.pointCount - 1) + parameters;
  const pointRowStart = hasPointRows ? end : undefined;
  const texels = texelsFor(end + (hasPointRows ? (set.patch ? 1 : 2) : 0));
  const isTimeDependent = set.inputs.some((input) => dependsOn(input, "t"));
  return {
    set,
    inputs,
    isTimeDependent,
    isWarped,
    pointsPerSide,
    pointRowStart,
    texels,
    areaStart,
    parameterStart,
  };
}
