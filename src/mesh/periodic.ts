import { formatPoint } from "../common/format.ts";
import type { Blame } from "./blame.ts";
import { joinSides } from "./connect.ts";
import { distance, nodePoint, sideCentre, sideNodes } from "./geometry.ts";
import type { Mesh } from "./mesh.ts";
import { type Periodicity, type SidePair, sidePair } from "./periodic-sides.ts";
import { sharedCopy } from "./shared-array.ts";
import { TwinFinder } from "./twin-finder.ts";

/** Each pair takes two rows of `Mesh.shifts`, which a byte indexes. */
const MAX_PAIRS = 127;

/** Joins periodic sides and moves their nodes into exact agreement. Returns the nodes that moved. */
export function joinPeriodicSides(mesh: Mesh, periodic: readonly Periodicity[], blame: Blame): Set<number> {
  if (periodic.length > MAX_PAIRS) throw blame.mesh(`at most ${MAX_PAIRS} pairs of sides can be periodic.`);
  const shifts = Array.from(mesh.shifts);
  const moved = new Set<number>();
  for (const periodicity of periodic) {
    const pair = sidePair(mesh, periodicity, blame);
    const sources = matchSides(mesh, pair, blame);
    const shift = medianShift(mesh, sources).map((x, axis) => (pair.shift[axis] === 0 ? 0 : x));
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

/** Makes twins of the two sets of sides. Returns, for each node of `to`, its node of `from`. */
function matchSides(mesh: Mesh, { from, to, shift }: SidePair, blame: Blame): Map<number, number> {
  const unmatched = (side: number, here: string, there: string, sign: number): Error => {
    const centre = sideCentre(mesh, side);
    return blame.mesh(
      `the periodic sides ${from.label} (${from.sides.length} faces) and ${to.label} (${to.sides.length} faces) ` +
        `do not match: the face at ${formatPoint(centre)} on ${here} has no twin at ` +
        `${formatPoint(centre.map((x, axis) => x + sign * shift[axis]))} on ${there}. Mesh one side as a translated copy of the other ` +
        "(in Gmsh, with Periodic Curve or Periodic Surface).",
    );
  };
  const finder = new TwinFinder(mesh, to.sides);
  const sources = new Map<number, number>();
  for (const side of from.sides) {
    const match = finder.find(side, shift);
    if (!match) throw unmatched(side, from.label, to.label, 1);
    joinSides(mesh, side, match.twin, match.twinCorner);
    const twinNodes = sideNodes(mesh, match.twin);
    sideNodes(mesh, side).forEach((node, corner) => {
      sources.set(twinNodes.at(match.twinCorner - corner) as number, node);
    });
  }
  const spare = to.sides.find((side) => mesh.sideTwins[side] < 0);
  if (spare !== undefined) throw unmatched(spare, to.label, from.label, -1);
  return sources;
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
