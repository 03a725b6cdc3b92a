import { distance, nodePoint, sideCentre, sideNodes } from "../geometry/geometry.ts";
import { BULGE } from "../geometry/surface.ts";
import type { Mesh } from "../mesh.ts";
import { distanceToSide } from "./side-distance.ts";

/** The fraction of a cell by which a point may lie outside it, so that points on the boundary are found. */
const SLACK = 1e-6;

/** The first cell that holds a point, or -1 outside the mesh. It scans every cell, so it suits a few points. */
export function findCell(mesh: Mesh, point: ArrayLike<number>): number {
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    if (boxHolds(mesh, cell, point) && cellHolds(mesh, cell, point)) return cell;
  }
  return -1;
}

/** The boundary or periodic side nearest to a point, which `isClose` if a curve through its corners could reach there. */
export function nearestOuterSide(
  mesh: Mesh,
  point: number[],
): { side: number; gap: number; isClose: boolean } {
  let nearest = { side: -1, gap: Infinity, isClose: false };
  for (let side = 0; side < mesh.sideTwins.length; side++) {
    if (mesh.sideTwins[side] >= 0 && mesh.sideShifts[side] === 0) continue;
    const centre = sideCentre(mesh, side);
    const radius = Math.max(...sideNodes(mesh, side).map((node) => distance(nodePoint(mesh, node), centre)));
    if (distance(centre, point) - radius > nearest.gap) continue;
    const gap = distanceToSide(mesh, side, point);
    if (gap < nearest.gap || nearest.side < 0) nearest = { side, gap, isClose: gap <= 2 * BULGE * radius };
  }
  return nearest;
}

function boxHolds(mesh: Mesh, cell: number, point: ArrayLike<number>): boolean {
  const { dimension, nodes, cellNodes, cellNodeStart } = mesh;
  const slack = SLACK * mesh.cellDiameters[cell];
  for (let axis = 0; axis < dimension; axis++) {
    let hasBelow = false;
    let hasAbove = false;
    for (let at = cellNodeStart[cell]; at < cellNodeStart[cell + 1]; at++) {
      const gap = nodes[cellNodes[at] * dimension + axis] - point[axis];
      hasBelow ||= gap <= slack;
      hasAbove ||= gap >= -slack;
    }
    if (!hasBelow || !hasAbove) return false;
  }
  return true;
}

/** Splits the cell into simplices about its centroid and face centres, which leaves no gaps at warped faces. */
export function cellHolds(mesh: Mesh, cell: number, point: ArrayLike<number>): boolean {
  const { dimension } = mesh;
  const fromPoint = (position: number[]): number[] => position.map((x, axis) => x - point[axis]);
  const apex = fromPoint(Array.from(mesh.cellCentroids.subarray(cell * dimension, (cell + 1) * dimension)));
  for (let side = mesh.cellSideStart[cell]; side < mesh.cellSideStart[cell + 1]; side++) {
    const corners = sideNodes(mesh, side).map((node) => fromPoint(nodePoint(mesh, node)));
    const centre = fromPoint(sideCentre(mesh, side));
    const bases =
      dimension === 2
        ? [corners]
        : corners.map((corner, at) => [centre, corner, corners[(at + 1) % corners.length]]);
    if (bases.some((base) => holdsOrigin([apex, ...base]))) return true;
  }
  return false;
}

function holdsOrigin(simplex: number[][]): boolean {
  const fractions = simplex.map((_, left) => (-1) ** left * determinant(simplex.toSpliced(left, 1)));
  const whole = fractions.reduce((sum, fraction) => sum + fraction);
  return whole > 0 && fractions.every((fraction) => fraction >= -SLACK * whole);
}

function determinant([a, b, c]: number[][]): number {
  if (!c) return a[0] * b[1] - a[1] * b[0];
  return (
    a[0] * (b[1] * c[2] - b[2] * c[1]) +
    a[1] * (b[2] * c[0] - b[0] * c[2]) +
    a[2] * (b[0] * c[1] - b[1] * c[0])
  );
}
