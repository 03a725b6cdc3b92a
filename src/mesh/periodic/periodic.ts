import { formatNumber, formatPoint } from "../../common/format.ts";
import { distance, nodePoint, sideCentre, sideNodes } from "../geometry/geometry.ts";
import type { Mesh } from "../mesh.ts";
import { sharedCopy } from "../shared-array.ts";
import type { SourceLocations } from "../source-location.ts";
import { joinSides } from "../topology/connect.ts";
import { TwinFinder } from "../topology/twin-finder.ts";
import { likelyRotations, type Rotation } from "./find-rotations.ts";
import { type Periodicity, type SidePair, sidePair } from "./periodic-sides.ts";
import { inverted, type PeriodicTransform, transformPoint } from "./transform.ts";

/** Each pair takes two rows of `Mesh.shifts`, which a byte indexes. */
const MAX_PAIRS = 127;
/** In radians. Sides that are meant to be parallel differ by less. */
const CLEAR_ANGLE = 0.01;
/** Of the mesh's extent. */
const ROUNDING = 1e-9;

/** Joins periodic sides and moves their nodes into exact agreement. Returns the nodes that moved. */
export function joinPeriodicSides(
  mesh: Mesh,
  periodic: readonly Periodicity[],
  locations: SourceLocations,
): Set<number> {
  if (periodic.length > MAX_PAIRS)
    throw locations.mesh(`at most ${MAX_PAIRS} pairs of sides can be periodic.`);
  const shifts = Array.from(mesh.shifts);
  const moved = new Set<number>();
  for (const periodicity of periodic) {
    const pair = sidePair(mesh, periodicity, locations);
    const finder = new TwinFinder(mesh, pair.to.sides);
    const rotation = rotationOf(mesh, pair, finder);
    const sources = matchSides(mesh, pair, rotation, finder, locations);
    const shift = medianShift(mesh, sources).map((x, axis) => (rotation || pair.shift[axis] === 0 ? 0 : x));
    const move = mover(shift, rotation);
    // Later pairs copy whole sides, corners included, so they keep the agreement that earlier ones made.
    for (const [node, source] of sources) {
      const position = move(nodePoint(mesh, source));
      if (distance(position, nodePoint(mesh, node)) > 0) moved.add(node);
      mesh.nodes.set(position, node * mesh.dimension);
    }
    const row = shifts.length / mesh.dimension;
    for (const side of pair.to.sides) mesh.sideShifts[side] = row;
    for (const side of pair.from.sides) mesh.sideShifts[side] = row + 1;
    shifts.push(...shift, ...shift.map((x) => 0 - x));
    if (rotation)
      mesh.transforms = Object.assign(mesh.transforms ?? [], {
        [row]: rotation,
        [row + 1]: inverted(rotation),
      });
  }
  mesh.shifts = sharedCopy(Float64Array, shifts);
  return moved;
}

type Move = (point: number[]) => number[];

function mover(shift: number[], transform?: PeriodicTransform): Move {
  return (point) => (transform ? transformPoint(transform, point) : point.map((x, axis) => x + shift[axis]));
}

/** How many of these sides find no twin when they are moved, and how far the others then lie from theirs. */
function fitOf(mesh: Mesh, sides: number[], finder: TwinFinder, move: Move): { misses: number; gap: number } {
  let [misses, gap] = [0, 0];
  for (const side of sides) {
    const match = finder.find(side, move);
    if (match) gap += distance(move(sideCentre(mesh, side)), sideCentre(mesh, match.twin)) / sides.length;
    else misses++;
  }
  return { misses, gap };
}

/** Undefined unless a rotation finds twins for more faces than the translation does. */
function rotationOf(mesh: Mesh, { from, to, shift }: SidePair, finder: TwinFinder): Rotation | undefined {
  const { misses } = fitOf(mesh, from.sides, finder, mover(shift));
  if (misses === 0) return undefined;
  const rotations = likelyRotations(mesh, from.sides, to.sides);
  const fits = rotations.map((rotation) => fitOf(mesh, from.sides, finder, mover(shift, rotation)));
  const fewest = Math.min(misses, ...fits.map((fit) => fit.misses));
  // Where nothing fits, sides that stand at an angle are still best described as rotated.
  if (fewest === from.sides.length) return rotations.find(({ angle }) => Math.abs(angle) > CLEAR_ANGLE);
  if (fewest === misses) return undefined;
  // A round axis or angle comes first, and is taken if it fits about as well as the measured one.
  const gaps = fits.map((fit) => (fit.misses === fewest ? fit.gap : Infinity));
  const enough = 3 * Math.min(...gaps) + ROUNDING * distance(mesh.bounds.min, mesh.bounds.max);
  return rotations[gaps.findIndex((gap) => gap <= enough)];
}

function describe({ axis, angle }: Rotation, dimension: number): string {
  const about =
    dimension === 3 ? ` about the direction ${formatPoint(axis.map((x) => Number(x.toFixed(4))))}` : "";
  return `, if they differ by a rotation of ${formatNumber((180 * angle) / Math.PI)}°${about}`;
}

/** Makes twins of the two sets of sides. Returns, for each node of `to`, its node of `from`. */
function matchSides(
  mesh: Mesh,
  { from, to, shift }: SidePair,
  rotation: Rotation | undefined,
  finder: TwinFinder,
  locations: SourceLocations,
): Map<number, number> {
  const forth = mover(shift, rotation);
  const back = mover(
    shift.map((x) => -x),
    rotation && inverted(rotation),
  );
  const unmatched = (side: number, here: string, there: string, move: Move): Error => {
    const centre = sideCentre(mesh, side);
    return locations.mesh(
      `the periodic sides ${from.label} (${from.sides.length} faces) and ${to.label} (${to.sides.length} faces) ` +
        `do not match${rotation ? describe(rotation, mesh.dimension) : ""}: the face at ${formatPoint(centre)} on ${here} has no twin at ` +
        `${formatPoint(move(centre))} on ${there}. Mesh one side as a translated or rotated copy of the other ` +
        "(in Gmsh, with Periodic Curve or Periodic Surface).",
    );
  };
  const sources = new Map<number, number>();
  for (const side of from.sides) {
    const match = finder.find(side, forth);
    if (!match) throw unmatched(side, from.label, to.label, forth);
    joinSides(mesh, side, match.twin, match.twinCorner);
    const twinNodes = sideNodes(mesh, match.twin);
    sideNodes(mesh, side).forEach((node, corner) => {
      sources.set(twinNodes.at(match.twinCorner - corner) as number, node);
    });
  }
  const spare = to.sides.find((side) => mesh.sideTwins[side] < 0);
  if (spare !== undefined) throw unmatched(spare, to.label, from.label, back);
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
