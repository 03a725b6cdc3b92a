import type { Mesh } from "../mesh/mesh.ts";
import { findCells } from "../mesh/search/locate.ts";
import { Gradients } from "../mesh/transfer/gradients.ts";
import { asRows } from "./geometry.ts";

/**
 * Columns of cell values at points, which have three coordinates each; NaN outside the mesh. In each cell a column is a
 * limited linear function, which is of second order and makes no new extremes.
 */
export function valuesAtPoints(mesh: Mesh, columns: Float64Array[], points: Float64Array): Float64Array[] {
  const cells = findCells(mesh, points);
  const linear = new Gradients(asRows(mesh, columns));
  const values = columns.map(() => new Float64Array(cells.length).fill(Number.NaN));
  cells.forEach((cell, point) => {
    if (cell < 0) return;
    const row = linear.at(cell, points[3 * point], points[3 * point + 1], points[3 * point + 2]);
    for (let column = 0; column < row.length; column++) values[column][point] = row[column];
  });
  return values;
}
