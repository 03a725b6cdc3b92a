import { dot } from "../common/algebra.ts";
import { nodePoint, sideNodes } from "../mesh/geometry/geometry.ts";
import type { BoundaryPatch, Problem } from "../scheme/problem.ts";
import { SidePoints } from "../scheme/side-points.ts";
import type { FaceSet } from "./faces.ts";

/** The numbers in a face's boundary state: see non-reflecting.wgsl. */
export const BOUNDARY_STATE_SIZE = 8;

/** The sides that have a boundary state. The whole problem's boundary state has `BOUNDARY_STATE_SIZE` numbers for each, in this order. */
export function nonReflectingSides(problem: Problem): number[] {
  return problem.patches.flatMap((patch) => (patch.isNonReflecting ? [...patch.sides] : []));
}

export const boundaryStateSize = (problem: Problem): number =>
  BOUNDARY_STATE_SIZE * nonReflectingSides(problem).length;

/** Where each of these sides starts in the whole problem's boundary state. */
export function boundaryStateStarts(problem: Problem, sides: Int32Array): Int32Array {
  const rows = new Map(nonReflectingSides(problem).map((side, row) => [side, row]));
  return sides.map((side) => BOUNDARY_STATE_SIZE * (rows.get(side) as number));
}

/** As in `FaceFlow` of non-reflecting.wgsl. Vectors have three components. */
export interface FaceShape {
  gradients: number[][];
  normal: number[];
  offset: number[];
  lengthScale: number;
}

const AXES = [0, 1, 2];

/**
 * The least-squares gradient along the face is M⁻¹ Σ w r f, where M = Σ w r rᵀ. M is singular across the face, so
 * it is inverted within the face, on the tangents that Gram–Schmidt makes orthonormal in the measure w.
 */
function gradientWeights(arms: number[][], weights: Float64Array, tangents: number[][]): number[][] {
  const gradients = arms.map(() => [0, 0, 0]);
  const product = (a: number[], b: number[]): number =>
    arms.reduce((sum, arm, q) => sum + weights[q] * dot(arm, a) * dot(arm, b), 0);
  const done: number[][] = [];
  for (const tangent of tangents) {
    const rest = AXES.map((i) => done.reduce((x, e) => x - product(tangent, e) * e[i], tangent[i]));
    const unit = rest.map((x) => x / Math.sqrt(product(rest, rest)));
    done.push(unit);
    arms.forEach((arm, q) => {
      for (const i of AXES) gradients[q][i] += weights[q] * dot(arm, unit) * unit[i];
    });
  }
  return gradients;
}

function tangentsOf([x, y, z]: number[], dimension: number): number[][] {
  const first = dimension === 2 || Math.abs(z) < 0.7 ? [-y, x, 0] : [0, -z, y];
  const second = [y * first[2] - z * first[1], z * first[0] - x * first[2], x * first[1] - y * first[0]];
  return [first, second].slice(0, dimension - 1);
}

function lengthScaleOf({ mesh, scales }: Problem, { sides }: BoundaryPatch): number {
  const [low, high] = [Infinity, -Infinity].map((start) => new Array<number>(mesh.dimension).fill(start));
  for (const side of sides) {
    for (const node of sideNodes(mesh, side)) {
      nodePoint(mesh, node).forEach((x, axis) => {
        low[axis] = Math.min(low[axis], x);
        high[axis] = Math.max(high[axis], x);
      });
    }
  }
  return Math.min(1, (2 * Math.hypot(...high.map((x, axis) => x - low[axis]))) / scales.length);
}

export function faceShapes(problem: Problem, { rule, patch }: FaceSet, sides: Int32Array): FaceShape[] {
  const { mesh, scales } = problem;
  const { weights } = rule;
  const lengthScale = lengthScaleOf(problem, patch as BoundaryPatch);
  const points = new SidePoints(problem, rule);
  const meanOf = (values: Float64Array): number[] =>
    AXES.map((axis) => weights.reduce((sum, weight, q) => sum + weight * values[3 * q + axis], 0));
  return Array.from(sides, (side) => {
    points.placeOn(side);
    const [centre, area] = [meanOf(points.positions), meanOf(points.areas)];
    const fromCentre = (values: Float64Array, start: number): number[] =>
      AXES.map((axis) => (axis < mesh.dimension ? (values[start + axis] - centre[axis]) / scales.length : 0));
    const normal = area.map((x) => x / Math.hypot(...area));
    const arms = Array.from(weights, (_, q) => fromCentre(points.positions, 3 * q));
    return {
      gradients: gradientWeights(arms, weights, tangentsOf(normal, mesh.dimension)),
      normal,
      lengthScale,
      offset: fromCentre(mesh.cellCentroids, mesh.dimension * mesh.sideCells[side]).map((x) => -x),
    };
  });
}
