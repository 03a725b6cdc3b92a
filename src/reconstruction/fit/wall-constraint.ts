import { hasOpposite } from "../layers/layers.ts";
import type { Stencil } from "../plan.ts";
import type { CellBasis } from "./basis.ts";

/** A stencil names the wall ghost of its cell's face `face` as this member. */
export const wallGhostMember = (face: number): number => -1 - face;
export const faceOfWallGhost = (member: number): number => -1 - member;

/**
 * Layers of cells leave a fit no surplus across them, so it needs the condition at full weight. Simplices do not,
 * and at full weight it would shorten their largest stable step by a third.
 */
export const constraintWeightAt = (shapeIndex: number, face: number): number =>
  hasOpposite(shapeIndex, face) ? 1 : 1 / 8;

/** What a cell's fit, left to itself, gives on one of its wall faces. */
export interface Extrapolation {
  cell: number;
  face: number;
  /** Mesh cells. */
  sources: Int32Array;
  /** By Gauss point, then source: what its difference from the cell's average adds there. */
  weights: Float64Array;
}

/**
 * Constrains a one-sided fit by the condition that nothing flows through a wall; without it, walls return short waves
 * stronger than they came. The condition is one more row of the least squares, for the normal part of a vector
 * alone. That changes the coefficients by a column times the flow that the free fit leaves through the face. So
 * the column goes to a wall ghost: a state that differs from the cell's by just that flow, which is of the order of
 * the fit's own error.
 *
 * `rowWeights` are those of the fit's members, `constraintWeight` is the square of the new row's, and `column` is spare.
 */
export function constrainAtWall(
  { members, matrix }: Stencil,
  basis: CellBasis,
  face: number,
  rowWeights: Float64Array,
  constraintWeight: number,
  column: number,
): Omit<Extrapolation, "cell"> {
  const { unknowns } = basis;
  const [width, count] = [members.length, rowWeights.length];
  const values = basis.valuesOnFace(face);
  const points = values.length / unknowns;
  const weights = new Float64Array(points * count);
  let variance = 1 / constraintWeight;
  for (let j = 0; j < count; j++) {
    let mean = 0;
    for (let l = 0; l < unknowns; l++) {
      const entry = matrix[l * width + j];
      mean += basis.faceMeans[face * unknowns + l] * entry;
      for (let q = 0; q < points; q++) weights[q * count + j] += values[l * points + q] * entry;
    }
    const gain = mean / rowWeights[j] ** 2;
    variance += mean * gain;
    for (let l = 0; l < unknowns; l++) matrix[l * width + column] += matrix[l * width + j] * gain;
  }
  for (let l = 0; l < unknowns; l++) matrix[l * width + column] /= variance;
  members[column] = wallGhostMember(face);
  return { face, sources: members.slice(0, count), weights };
}
