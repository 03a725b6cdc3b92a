import { isCurvedSide } from "../curves/curves.ts";
import type { Mesh } from "../mesh.ts";
import { sharedArray } from "../shared-array.ts";
import { CellQuadrature } from "./cell-quadrature.ts";
import { sideNodes } from "./geometry.ts";

/** Of the mesh's extent. Geometry kernels and single precision leave nodes this far from where they belong. */
const AXIS_TOLERANCE = 1e-6;
/** Of a cell's diameter, so that a fine mesh beside a thin needle is not taken to touch the axis. */
const MAX_AXIS_GAP = 1e-3;

/** The same 2D mesh, standing for the body that it sweeps round the x axis. */
export function revolved(mesh: Mesh): Mesh {
  const radii = sharedArray(Float64Array, mesh.cellCount);
  const rule = new CellQuadrature(2, mesh.curves ? 8 : 1);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    rule.placeOnCell(mesh, cell);
    for (let q = 0; q < rule.count; q++) radii[cell] += rule.weights[q] * rule.points[2 * q + 1];
  }
  return { ...mesh, radii };
}

/** What turns a length or an area at this radius into an area or a volume: 1 unless the mesh is revolved. */
export const sweepAt = (mesh: Mesh, radius: number, unit = 1): number =>
  mesh.radii ? (2 * Math.PI * Math.max(radius, 0)) / unit : 1;

export const cellSweep = (mesh: Mesh, cell: number, unit = 1): number =>
  sweepAt(mesh, mesh.radii?.[cell] ?? 0, unit);

/** The cells' true volumes, which are areas only in a plane flow. */
export const sweptVolumes = (mesh: Mesh): Float64Array =>
  mesh.cellVolumes.map((volume, cell) => volume * cellSweep(mesh, cell));

/** How far from the axis a node of this cell may lie, to either side, and still be on it. */
export function axisGap({ bounds: { min, max }, cellDiameters }: Mesh, cell: number): number {
  const extent = Math.max(max[0] - min[0], max[1] - min[1]);
  return Math.min(AXIS_TOLERANCE * extent, MAX_AXIS_GAP * cellDiameters[cell]);
}

/** The boundary sides that lie on the axis of a revolved mesh, ascending. */
export function axisSides(mesh: Mesh): number[] {
  const sides: number[] = [];
  for (let side = 0; mesh.radii && side < mesh.sideTwins.length; side++) {
    if (mesh.sideTwins[side] >= 0 || isCurvedSide(mesh, side)) continue;
    const gap = axisGap(mesh, mesh.sideCells[side]);
    if (sideNodes(mesh, side).every((node) => mesh.nodes[2 * node + 1] <= gap)) sides.push(side);
  }
  return sides;
}
