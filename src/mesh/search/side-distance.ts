import { cross, dot, minus } from "../../common/algebra.ts";
import { nodePoint, sideCentre, sideNodes } from "../geometry/geometry.ts";
import type { Mesh } from "../mesh.ts";

/** From a point to the nearest point of a side. A face in 3D is taken as triangles about its centre. */
export function distanceToSide(mesh: Mesh, side: number, point: ArrayLike<number>): number {
  const fromPoint = (position: number[]): number[] => position.map((x, axis) => x - point[axis]);
  const corners = sideNodes(mesh, side).map((node) => fromPoint(nodePoint(mesh, node)));
  if (mesh.dimension === 2) return toSegment(corners[0], corners[1]);
  const centre = fromPoint(sideCentre(mesh, side));
  return Math.min(
    ...corners.map((corner, at) => toTriangle([centre, corner, corners[(at + 1) % corners.length]])),
  );
}

/** These two measure from the origin. */
function toSegment(start: number[], end: number[]): number {
  const along = minus(end, start);
  const fraction = Math.min(1, Math.max(0, -dot(start, along) / dot(along, along)));
  return Math.hypot(...start.map((x, axis) => x + fraction * along[axis]));
}

function toTriangle(corners: number[][]): number {
  const normal = cross(minus(corners[1], corners[0]), minus(corners[2], corners[0]));
  const edges = corners.map((corner, at) => [corner, corners[(at + 1) % 3]]);
  return edges.every(([start, end]) => dot(cross(start, end), normal) > 0)
    ? Math.abs(dot(corners[0], normal)) / Math.hypot(...normal)
    : Math.min(...edges.map(([start, end]) => toSegment(start, end)));
}
