import { type Box, boxContains, boxLengths, product } from "../box.ts";
import type { Random } from "../random.ts";
import { scatterPoints } from "../scatter.ts";
import { type Axis, combinations, type Segment, snap } from "./axis.ts";
import type { Recipe } from "./recipes.ts";
import { staggerNodes } from "./staggered.ts";

/** The nodes of the master, in units of h, listed piece by piece. A piece is one segment of each axis. */
export interface MasterNodes {
  axes: Axis[];
  cutout?: Box;
  points: Float64Array;
  /** Where each piece's nodes start, in the order of `combinations`. */
  pieceStart: number[];
  /** The node that each is a copy of, and moves with: itself, or an earlier one. */
  originals: Int32Array;
  /** For each coordinate, whether it holds the node on a wall. */
  pinned: Uint8Array;
}

/** The nodes of a piece where it first occurs, which its later copies follow. */
interface Source {
  points: Float64Array;
  originals: number[];
  offsets: number[];
}

/** Less than any length on the grid. */
const NUDGE = 2 ** -26;

export function scatterMasterNodes(
  axes: Axis[],
  cutout: Box | undefined,
  { densities, columns }: Recipe,
  random: Random,
): MasterNodes {
  const dimension = axes.length;
  const box = axes.map(({ walls }) => [0, walls[walls.length - 1]]);
  const isInside = (point: number[]): boolean =>
    boxContains(box, point) && !(cutout && boxContains(cutout, point));
  const points: number[] = [];
  const originals: number[] = [];
  const pinned: number[] = [];
  const pieceStart = [0];
  const scattered = new Map<string, Source>();
  // What rounding has left over on each set of walls, which the next piece there makes up for.
  const owed = new Map<string, number>();

  const scatter = (piece: Segment[], pins: boolean[]): Float64Array => {
    const ranges = piece.filter((_, axis) => !pins[axis]).map(({ low, high }) => [low, high]);
    const size = product(boxLengths(ranges));
    const wanted = densities[ranges.length] * size + (owed.get(pins.join()) ?? 0);
    const count = size > 0 ? Math.max(0, Math.round(wanted)) : 0;
    owed.set(pins.join(), wanted - count);
    const free = scatterPoints(ranges, count, random);
    let taken = 0;
    return new Float64Array(count * dimension).map((_, at) =>
      pins[at % dimension] ? (piece[at % dimension].wall ?? 0) : snap(free[taken++]),
    );
  };

  const staggered = columns > 1 ? staggerNodes(axes, densities[dimension], random) : undefined;
  const firstCopies = new Map<number, number>();

  const fill = (piece: Segment[], pins: boolean[]): Omit<Source, "offsets"> => {
    const first = originals.length;
    const copies = staggered?.(piece);
    if (!copies) {
      const own = scatter(piece, pins);
      return {
        points: own,
        originals: Array.from({ length: own.length / dimension }, (_, node) => first + node),
      };
    }
    for (const [node, { of }] of copies.entries())
      if (!firstCopies.has(of)) firstCopies.set(of, first + node);
    return {
      points: Float64Array.from(copies.flatMap(({ point }) => point)),
      originals: copies.map(({ of }) => firstCopies.get(of) as number),
    };
  };

  for (const piece of combinations(axes.map(({ segments }) => segments))) {
    const pins = wallAxes(piece, isInside);
    if (pins) {
      const key = `${piece.map(({ original }) => original)} ${pins}`;
      const offsets = piece.map(({ offset }) => offset);
      const source = scattered.get(key) ?? { ...fill(piece, pins), offsets };
      scattered.set(key, source);
      for (let node = 0; node < source.points.length / dimension; node++) {
        originals.push(source.originals[node]);
        for (let axis = 0; axis < dimension; axis++) {
          points.push(source.points[node * dimension + axis] + offsets[axis] - source.offsets[axis]);
          pinned.push(Number(pins[axis]));
        }
      }
    }
    pieceStart.push(originals.length);
  }
  return {
    axes,
    cutout,
    points: Float64Array.from(points),
    pieceStart,
    originals: Int32Array.from(originals),
    pinned: Uint8Array.from(pinned),
  };
}

/** The axes along which the region begins or ends in this piece, or nothing if the piece is outside it. */
function wallAxes(piece: Segment[], isInside: (point: number[]) => boolean): boolean[] | undefined {
  const probes = piece.map(({ low, high, wall }) =>
    wall === undefined ? [(low + high) / 2, (low + high) / 2] : [wall - NUDGE, wall + NUDGE],
  );
  const inside = combinations(probes).map(isInside);
  if (!inside.includes(true)) return undefined;
  return piece.map((_, axis) => inside.some((isIn, probe) => isIn !== inside[probe ^ (1 << axis)]));
}
