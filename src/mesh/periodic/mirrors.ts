import { dot, unit } from "../../common/algebra.ts";
import { distance, nodePoint, sideAreaVector, sideNodes } from "../geometry/geometry.ts";
import type { Mesh } from "../mesh.ts";
import { sharedCopy } from "../shared-array.ts";
import { type PeriodicTransform, reflectionIn } from "./transform.ts";

/** In `sideTwinCorners`: the twin is this side's mirror image, so its corners are these, in the same order. */
export const MIRRORED = 32;
/** How far a node may lie off a plane, relative to the mesh's size. */
const FLAT = 1e-9;
const SQUARE = 1e-6;

/** The plane `normal` · x = `offset`, and sides that lie in it. */
export interface Mirror {
  normal: number[];
  offset: number;
  sides: number[];
}

const heightOf = ({ nodes, dimension }: Mesh, { normal, offset }: Mirror, node: number): number =>
  normal.reduce((sum, part, axis) => sum + part * nodes[node * dimension + axis], -offset);

const toleranceOf = ({ bounds }: Mesh): number => FLAT * distance(bounds.min, bounds.max);

export const liesIn = (mesh: Mesh, plane: Mirror, side: number): boolean =>
  sideNodes(mesh, side).every((node) => Math.abs(heightOf(mesh, plane, node)) <= toleranceOf(mesh));

/**
 * The planes of these sides in which the mesh's images do not overlap it or each other: all of it lies to one side of
 * each, and they are parallel or square to each other. So a step has none, and nor has a faceted pipe.
 */
export function findMirrors(mesh: Mesh, sides: number[]): Mirror[] {
  const { nodes, dimension } = mesh;
  const tolerance = toleranceOf(mesh);
  const nodeCount = nodes.length / dimension;
  // A node beyond one side's plane is as a rule beyond the next one's too, so the search goes on from there.
  let node = 0;
  const isOutermost = (plane: Mirror): boolean => {
    for (let tried = 0; tried < nodeCount; tried++, node = (node + 1) % nodeCount)
      if (heightOf(mesh, plane, node) > tolerance) return false;
    return true;
  };
  const mirrors: Mirror[] = [];
  for (const side of sides) {
    const corners = sideNodes(mesh, side);
    const holds = (plane: Mirror): boolean => liesIn(mesh, plane, side);
    const known = mirrors.find(holds);
    if (known) {
      known.sides.push(side);
      continue;
    }
    const normal = unit(sideAreaVector(mesh, side));
    const plane = { normal, offset: dot(normal, nodePoint(mesh, corners[0])), sides: [side] };
    if (!holds(plane) || !isOutermost(plane)) continue;
    const cosines = mirrors.map((other) => dot(other.normal, normal));
    if (cosines.some((cosine) => Math.abs(cosine - Math.round(cosine)) > SQUARE)) return [];
    mirrors.push(plane);
  }
  return mirrors;
}

/** The mesh with each side of these mirrors as its own twin, by a reflection, so that `Copies` can cross it. */
export function joinedAtMirrors(mesh: Mesh, mirrors: Mirror[]): Mesh {
  const rows = mesh.shifts.length / mesh.dimension;
  const transforms: (PeriodicTransform | undefined)[] = Array.from(
    { length: rows },
    (_, row) => mesh.transforms?.[row],
  );
  const joined = {
    ...mesh,
    transforms,
    sideTwins: mesh.sideTwins.slice(),
    sideShifts: mesh.sideShifts.slice(),
    sideTwinCorners: mesh.sideTwinCorners.slice(),
  };
  for (const { normal, offset, sides } of mirrors) {
    const row = transforms.push(reflectionIn(normal, offset)) - 1;
    for (const side of sides) {
      joined.sideTwins[side] = side;
      joined.sideShifts[side] = row;
      joined.sideTwinCorners[side] = MIRRORED;
    }
  }
  return joined;
}

/** Parts an unrolled mesh at its mirrors again, for all but stencils: the fluxes there are a wall's. */
export function partedAtMirrors(mesh: Mesh): Mesh {
  const sideTwins = sharedCopy(Int32Array, mesh.sideTwins);
  for (let side = 0; side < sideTwins.length; side++)
    if (mesh.sideTwinCorners[side] === MIRRORED) sideTwins[side] = -1;
  return { ...mesh, sideTwins, stencilTwins: mesh.sideTwins };
}

export const asStencilsSeeIt = (mesh: Mesh): Mesh =>
  mesh.stencilTwins ? { ...mesh, sideTwins: mesh.stencilTwins } : mesh;
