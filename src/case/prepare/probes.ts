import { formatNumber, formatPoint } from "../../common/format.ts";
import { sideCentre } from "../../mesh/geometry/geometry.ts";
import { findCells, nearestOuterSide } from "../../mesh/search/locate.ts";
import type { Setting } from "./setting.ts";

/** The cell of each probe. One on a curved wall lies just outside the straight faces, and takes the nearest cell. */
export function locateProbes({ case: { output }, mesh, faults, notices }: Setting): Int32Array {
  const points = output.probes.flatMap((given) =>
    [0, 1, 2].map((axis) => (axis < mesh.dimension && given[axis]) || 0),
  );
  const cells = findCells(mesh, Float64Array.from(points));
  return Int32Array.from(output.probes, (given, index) => {
    const key = `output.probes.${index}`;
    if (given.length !== mesh.dimension && given[2] !== 0) {
      faults.add(key, `the mesh is ${mesh.dimension}D, so give ${mesh.dimension} coordinates.`);
      return -1;
    }
    const point = given.slice(0, mesh.dimension);
    if (cells[index] >= 0) return cells[index];
    const { side, gap, isClose } = nearestOuterSide(mesh, point);
    const location = `${formatNumber(gap, 3)} from the boundary face at ${formatPoint(sideCentre(mesh, side))}`;
    if (isClose) {
      notices.push(`${key} lies just outside the mesh, ${location}, and takes the nearest cell.`);
      return mesh.sideCells[side];
    }
    const extent = `${formatPoint(mesh.bounds.min)} to ${formatPoint(mesh.bounds.max)}`;
    const isInBox = point.every((x, axis) => x >= mesh.bounds.min[axis] && x <= mesh.bounds.max[axis]);
    faults.add(
      key,
      `${formatPoint(given)} is outside the mesh, ` +
        `${isInBox ? `in a body or beyond a boundary: it lies ${location}` : `which spans ${extent}`}. Move it into a cell.`,
    );
    return -1;
  });
}
