import { distance, nodePoint, sideCentre, sideNodes } from "../geometry/geometry.ts";
import { BULGE } from "../geometry/surface.ts";
import type { Cells, Mesh } from "../mesh.ts";
import { cellBox, Simplices } from "../transfer/simplices.ts";
import { BoxTree } from "./box-tree.ts";
import { distanceToSide } from "./side-distance.ts";

/** The fraction of a cell by which a point may lie outside it, so that points on the boundary are found. */
const SLACK = 1e-6;

/**
 * For each point, which has three coordinates, the first cell that holds it, or -1 outside the mesh. One pass over the
 * cells asks a tree of the points, which is cheaper than a tree of the cells wherever points are few.
 */
export function findCells(mesh: Cells, points: Float64Array): Int32Array {
  const cells = new Int32Array(points.length / 3).fill(-1);
  if (cells.length === 0) return cells;
  const tree = new BoxTree(
    new Float64Array(2 * points.length).map((_, at) => points[3 * Math.floor(at / 6) + (at % 3)]),
  );
  const simplices = new Simplices(mesh);
  const box = new Float64Array(6);
  let [cell, placed] = [0, -1];
  const visit = (point: number): void => {
    if (cells[point] >= 0) return;
    if (placed !== cell) simplices.placeOn(cell);
    placed = cell;
    if (simplices.holds(points[3 * point], points[3 * point + 1], points[3 * point + 2], SLACK))
      cells[point] = cell;
  };
  for (; cell < mesh.cellShapes.length; cell++) {
    cellBox(mesh, cell, SLACK, box, 0);
    tree.forEachMeeting(box, visit);
  }
  return cells;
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
