import { distance, nodePoint, sideCentre, sideNodes } from "../geometry/geometry.ts";
import type { Mesh } from "../mesh.ts";

const RELATIVE_TOLERANCE = 0.01;
/** Sides are sorted along this unit vector, which no row of a regular mesh is square to. */
const SORT_DIRECTION = [0.5377, 0.3183, 0.7807];

function sideCorners(mesh: Mesh, side: number): number[][] {
  return sideNodes(mesh, side).map((node) => nodePoint(mesh, node));
}

/** How far a side's node may be from its twin's: a fraction of the cell's width or of the side's shortest edge. */
export function sideTolerance(mesh: Mesh, side: number): number {
  const corners = sideCorners(mesh, side);
  const edges = corners.map((point, corner) => distance(point, corners[(corner + 1) % corners.length]));
  return RELATIVE_TOLERANCE * Math.min(mesh.cellDiameters[mesh.sideCells[side]], ...edges);
}

/** Finds, among some boundary sides, the one that lies against another side by position alone. */
export class TwinFinder {
  private readonly mesh: Mesh;
  private readonly candidates: { side: number; key: number }[];

  constructor(mesh: Mesh, sides: number[]) {
    this.mesh = mesh;
    this.candidates = sides
      .map((side) => ({ side, key: this.keyOf(sideCentre(mesh, side)) }))
      .sort((a, b) => a.key - b.key);
  }

  /** The candidate without a twin that faces `side` once that is moved. */
  find(side: number, move: (point: number[]) => number[]): { twin: number; twinCorner: number } | undefined {
    const { mesh, candidates } = this;
    const tolerance = sideTolerance(mesh, side);
    const key = this.keyOf(move(sideCentre(mesh, side)));
    const images = sideCorners(mesh, side).map(move);
    for (let at = this.firstFrom(key - tolerance); candidates[at]?.key <= key + tolerance; at++) {
      const twin = candidates[at].side;
      if (twin === side || mesh.sideTwins[twin] >= 0) continue;
      const twinCorner = coincidingCorner(images, sideCorners(mesh, twin), tolerance);
      if (twinCorner >= 0) return { twin, twinCorner };
    }
    return undefined;
  }

  private keyOf(centre: number[]): number {
    const { min } = this.mesh.bounds;
    return centre.reduce((sum, x, axis) => sum + (x - min[axis]) * SORT_DIRECTION[axis], 0);
  }

  private firstFrom(key: number): number {
    let low = 0;
    let high = this.candidates.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.candidates[middle].key < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** The twin's corner on the first of `corners`, if the two faces coincide and face each other; else -1. */
function coincidingCorner(corners: number[][], twinCorners: number[][], tolerance: number): number {
  const count = corners.length;
  if (twinCorners.length !== count) return -1;
  const first = twinCorners.findIndex((point) => distance(point, corners[0]) <= tolerance);
  if (first < 0 || (count === 2 && first === 0)) return -1;
  const coincide = corners.every(
    (point, corner) => distance(point, twinCorners[(first - corner + count) % count]) <= tolerance,
  );
  return coincide ? first : -1;
}
