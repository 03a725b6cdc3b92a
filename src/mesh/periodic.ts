import { type Blame, formatPoint } from "./blame.ts";
import { joinSides } from "./connect.ts";
import { nodePoint, sideCentre, sideNodes } from "./geometry.ts";
import type { Mesh } from "./mesh.ts";
import { type Periodicity, type SidePair, sidePair, sideTolerance } from "./periodic-sides.ts";
import { sharedCopy } from "./shared-array.ts";

/** Each pair takes two rows of `Mesh.shifts`, which a byte indexes. */
const MAX_PAIRS = 127;
/** Sides are sorted along this unit vector, which no row of a regular mesh is square to. */
const SORT_DIRECTION = [0.5377, 0.3183, 0.7807];

/** Joins periodic sides and moves their nodes into exact agreement. Returns the nodes that moved. */
export function joinPeriodicSides(mesh: Mesh, periodic: readonly Periodicity[], blame: Blame): Set<number> {
  if (periodic.length > MAX_PAIRS) throw blame.mesh(`at most ${MAX_PAIRS} pairs of sides can be periodic.`);
  const shifts = Array.from(mesh.shifts);
  const moved = new Set<number>();
  for (const periodicity of periodic) {
    const pair = sidePair(mesh, periodicity, blame);
    const sources = matchSides(mesh, pair, blame);
    const shift = medianShift(mesh, sources);
    // Later pairs copy whole sides, corners included, so they keep the agreement that earlier ones made.
    for (const [node, source] of sources) {
      const position = nodePoint(mesh, source).map((x, axis) => x + shift[axis]);
      if (distance(position, nodePoint(mesh, node)) > 0) moved.add(node);
      mesh.nodes.set(position, node * mesh.dimension);
    }
    const row = shifts.length / mesh.dimension;
    for (const side of pair.to.sides) mesh.sideShifts[side] = row;
    for (const side of pair.from.sides) mesh.sideShifts[side] = row + 1;
    shifts.push(...shift, ...shift.map((x) => 0 - x));
  }
  mesh.shifts = sharedCopy(Float64Array, shifts);
  return moved;
}

function distance(a: number[], b: number[]): number {
  return Math.hypot(...a.map((x, axis) => x - b[axis]));
}

/** Makes twins of the two sets of sides. Returns, for each node of `to`, its node of `from`. */
function matchSides(mesh: Mesh, { from, to, shift }: SidePair, blame: Blame): Map<number, number> {
  const shifted = (point: number[], sign = 1): number[] => point.map((x, axis) => x + sign * shift[axis]);
  const keyOf = (point: number[]): number =>
    point.reduce((sum, x, axis) => sum + (x - mesh.bounds.min[axis]) * SORT_DIRECTION[axis], 0);
  const unmatched = (side: number, here: string, there: string, sign: number): Error => {
    const centre = sideCentre(mesh, side);
    return blame.mesh(
      `the periodic sides ${from.label} (${from.sides.length} faces) and ${to.label} (${to.sides.length} faces) ` +
        `do not match: the face at ${formatPoint(centre)} on ${here} has no twin at ` +
        `${formatPoint(shifted(centre, sign))} on ${there}. Mesh one side as a translated copy of the other ` +
        "(in Gmsh, with Periodic Curve or Periodic Surface).",
    );
  };
  const candidates = to.sides
    .map((side) => ({ side, key: keyOf(sideCentre(mesh, side)) }))
    .sort((a, b) => a.key - b.key);
  const sources = new Map<number, number>();
  for (const side of from.sides) {
    const tolerance = sideTolerance(mesh, side);
    const key = keyOf(shifted(sideCentre(mesh, side)));
    const nodes = sideNodes(mesh, side);
    const images = nodes.map((node) => shifted(nodePoint(mesh, node)));
    for (let at = firstAbove(candidates, key - tolerance); candidates[at]?.key <= key + tolerance; at++) {
      const twin = candidates[at].side;
      if (twin === side || mesh.sideTwins[twin] >= 0) continue;
      const twinNodes = sideNodes(mesh, twin);
      const twinCorner = coincidingCorner(
        images,
        twinNodes.map((node) => nodePoint(mesh, node)),
        tolerance,
      );
      if (twinCorner < 0) continue;
      joinSides(mesh, side, twin, twinCorner);
      nodes.forEach((node, corner) => {
        sources.set(twinNodes[(twinCorner - corner + nodes.length) % nodes.length], node);
      });
      break;
    }
    if (mesh.sideTwins[side] < 0) throw unmatched(side, from.label, to.label, 1);
  }
  const spare = to.sides.find((side) => mesh.sideTwins[side] < 0);
  if (spare !== undefined) throw unmatched(spare, to.label, from.label, -1);
  return sources;
}

function firstAbove(sorted: { key: number }[], key: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle].key < key) low = middle + 1;
    else high = middle;
  }
  return low;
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

/** The median leaves exact nodes where they are when a few others are off. */
function medianShift(mesh: Mesh, sources: Map<number, number>): number[] {
  const { dimension, nodes } = mesh;
  return Array.from({ length: dimension }, (_, axis) => {
    const gaps = Float64Array.from(
      sources,
      ([node, source]) => nodes[node * dimension + axis] - nodes[source * dimension + axis],
    );
    return gaps.sort()[gaps.length >> 1];
  });
}
