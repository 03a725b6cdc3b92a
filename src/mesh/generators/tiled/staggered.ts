import type { Random } from "../random.ts";
import { scatterPoints } from "../scatter.ts";
import { type Axis, type Segment, snap } from "./axis.ts";

/** A square period holds this many columns of one patch, each raised by `RISE` tenths of it above the last. */
export const STAGGERED_COLUMNS = 10;
/** With 3² + 1 = 10, the copies form a square lattice that is turned by 18° against the axes. */
const RISE = 3;

/** A node of the period, and the node of the patch that it copies. */
export interface PatchNode {
  point: number[];
  of: number;
}

/**
 * Nodes that repeat many times within one period, but never along an axis. A shear layer along an axis rolls up
 * at a wavelength near the patch's size, and would turn a row of copies into a train of equal vortices.
 * Returns a function that lists the nodes of a piece, or nothing for a piece along a wall.
 */
export function staggerNodes(
  axes: Axis[],
  density: number,
  random: Random,
): (piece: Segment[]) => PatchNode[] | undefined {
  const [width, height] = axes.map(({ seams }) => seams[1] - seams[0]);
  const [left, bottom] = axes.map(({ segments }) => (segments.find(({ repeats }) => repeats) as Segment).low);
  const columnWidth = width / STAGGERED_COLUMNS;
  const column = [
    [0, columnWidth],
    [0, height],
  ];
  const patch = scatterPoints(column, Math.round(density * columnWidth * height), random).map(snap);
  const nodes: PatchNode[] = [];
  for (let copy = 0; copy < STAGGERED_COLUMNS; copy++) {
    const rise = copy * RISE * (height / STAGGERED_COLUMNS);
    for (let of = 0; of < patch.length / 2; of++)
      nodes.push({
        point: [left + patch[2 * of] + copy * columnWidth, bottom + ((patch[2 * of + 1] + rise) % height)],
        of,
      });
  }
  return (piece) =>
    piece.every(({ repeats }) => repeats)
      ? nodes.filter(({ point }) =>
          piece.every(({ low, high }, axis) => low <= point[axis] && point[axis] < high),
        )
      : undefined;
}
