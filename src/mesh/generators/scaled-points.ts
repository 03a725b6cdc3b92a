import type { Box } from "./box.ts";

const GRID = 2 ** 24;

/**
 * The nodes in units of h from the lower bounds. They are snapped to a very fine grid, so that rounding
 * error decides no tie and other units give the same cells.
 */
export function scaleNodes(nodes: Float64Array, bounds: Box, h: number): Float64Array {
  const origin = Float64Array.from(bounds, ([low]) => low);
  return nodes.map((value, index) => Math.round(((value - origin[index % origin.length]) / h) * GRID) / GRID);
}

/** Copies the moved `points` back into `nodes`. The first `fixedCount` keep their exact coordinates. */
export function restoreNodes(
  nodes: Float64Array,
  points: Float64Array,
  fixedCount: number,
  bounds: Box,
  h: number,
): void {
  const origin = Float64Array.from(bounds, ([low]) => low);
  for (let index = fixedCount * origin.length; index < nodes.length; index++) {
    nodes[index] = origin[index % origin.length] + h * points[index];
  }
}
