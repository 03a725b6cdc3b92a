import type { Box } from "./box.ts";

/** A disc in 2D. */
export interface Ball {
  readonly center: readonly number[];
  readonly radius: number;
}

export function ballBounds({ center, radius }: Ball): Box {
  return center.map((middle) => [middle - radius, middle + radius]);
}

/** Whether the point lies strictly inside. */
export function ballContains({ center, radius }: Ball, point: readonly number[]): boolean {
  return center.reduce((total, middle, axis) => total + (point[axis] - middle) ** 2, 0) < radius ** 2;
}

/** The point of the surface that lies straight out from the centre, beyond or before this one. */
export function ontoBall({ center, radius }: Ball, point: readonly number[]): number[] {
  const ray = center.map((middle, axis) => point[axis] - middle);
  const length = Math.hypot(...ray);
  return ray.map((x, axis) => center[axis] + (radius * x) / length);
}
