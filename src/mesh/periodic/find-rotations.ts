import { cross, dot } from "../../common/algebra.ts";
import { sideAreaVector, sideCentre } from "../geometry/geometry.ts";
import type { Mesh } from "../mesh.ts";
import { IDENTITY_TRANSFORM, type PeriodicTransform, rotateVector, rotationAbout } from "./transform.ts";

/** An axis or an angle this near to a round one is first tried as that, since files round their coordinates. */
const NEARLY_ROUND = 1e-3;
/** Below this angle, two sides are parallel. */
const MIN_ANGLE = 1e-4;

export interface Rotation extends PeriodicTransform {
  axis: number[];
  angle: number;
}

/** The centroid of some sides, and the sum of their area vectors. */
function momentsOf(mesh: Mesh, sides: number[]): { centroid: number[]; normal: number[] } {
  const [moment, normal] = [
    [0, 0, 0],
    [0, 0, 0],
  ];
  let total = 0;
  for (const side of sides) {
    const vector = sideAreaVector(mesh, side);
    const area = Math.hypot(...vector);
    total += area;
    sideCentre(mesh, side).forEach((x, axis) => {
      moment[axis] += area * x;
      normal[axis] += vector[axis];
    });
  }
  return { centroid: moment.map((x) => x / total), normal };
}

const without = (axis: number[], vector: number[]): number[] =>
  vector.map((x, i) => x - dot(axis, vector) * axis[i]);

/**
 * The rotations that may carry one set of sides onto another, the likeliest first. One must take the first centroid to
 * the second, and the first outward normal to the second inward one, so its axis is square to both these changes.
 */
export function likelyRotations(mesh: Mesh, from: number[], to: number[]): Rotation[] {
  const [start, end] = [momentsOf(mesh, from), momentsOf(mesh, to)];
  const inward = end.normal.map((x) => -x);
  const square = cross(
    end.centroid.map((x, i) => x - start.centroid[i]),
    inward.map((x, i) => x - start.normal[i]),
  );
  const found = square.map((x) => x / Math.hypot(...square));
  const isNear = (unit: number[]): boolean => Math.hypot(...cross(unit, found)) < NEARLY_ROUND;
  const units = IDENTITY_TRANSFORM.matrix;
  const axes = mesh.dimension === 2 ? [units[2]] : [...units.filter(isNear), found, ...units];
  return axes.flatMap((axis) => {
    const [before, after] = [without(axis, start.normal), without(axis, inward)];
    const measured = Math.atan2(dot(axis, cross(before, after)), dot(before, after));
    if (!(Math.abs(measured) > MIN_ANGLE)) return [];
    const round = (2 * Math.PI) / Math.round((2 * Math.PI) / measured);
    return (Math.abs(round / measured - 1) < NEARLY_ROUND ? [round, measured] : [measured]).map((angle) => {
      const transform = rotationAbout(axis, angle);
      const gap = rotateVector(transform, start.centroid).map((x, i) => end.centroid[i] - x);
      return { ...transform, shift: without(axis, gap), axis, angle };
    });
  });
}
