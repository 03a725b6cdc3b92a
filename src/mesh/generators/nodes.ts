import type { Box } from "./box.ts";

/** A cell cannot turn over while each corner moves by less than half its inscribed diameter. */
const STEP_LIMIT = 0.4;

/** `value` to the power 2^squarings, much faster than `**`. */
export function squareRepeatedly(value: number, squarings: number): number {
  let result = value;
  for (let squaring = 0; squaring < squarings; squaring++) result *= result;
  return result;
}

/**
 * Moves each free node by pull / stiffness. `sums` holds, for each node, the pull along each axis,
 * the stiffness, and the greatest thinness (1 / inscribed diameter) among its cells.
 */
export function moveNodes(
  points: Float64Array,
  dimension: number,
  fixedCount: number,
  sums: Float64Array,
): void {
  for (let node = fixedCount; node < points.length / dimension; node++) {
    const at = (dimension + 2) * node;
    let squaredPull = 0;
    for (let axis = 0; axis < dimension; axis++) squaredPull += sums[at + axis] * sums[at + axis];
    const scale =
      1 / Math.max(sums[at + dimension], (sums[at + dimension + 1] * Math.sqrt(squaredPull)) / STEP_LIMIT);
    // Beside an extremely thin cell the sums overflow, and the node stays where it is.
    if (!(scale > 0)) continue;
    for (let axis = 0; axis < dimension; axis++) points[dimension * node + axis] += scale * sums[at + axis];
  }
}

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
