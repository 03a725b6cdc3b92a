import type { Mesh } from "../mesh/mesh.ts";
import type { Neighbourhood } from "./neighbourhood.ts";

/** As a share of the stencil's radius. At order 5, cells that grow by a seventh from one to the next reach it. */
const MOST_CROWDING = 0.2;

/**
 * Where cells grow fast, most of the nearest lie on the fine side. Flow that comes from the coarse side then meets
 * a stencil that leans downwind, and waves grow. It shows as a gap between the members' centre and their volume's.
 */
export function isCrowded(
  { cellVolumes }: Mesh,
  { cells, offsets, distances }: Neighbourhood,
  entries: Int32Array,
  count: number,
  metric: Float64Array,
): boolean {
  let volume = 0;
  let squares = 0;
  for (let i = 0; i < count; i++) {
    const entry = entries[i];
    volume += cellVolumes[cells[entry]];
    squares += distances[entry];
  }
  let x = 0;
  let y = 0;
  let z = 0;
  for (let i = 0; i < count; i++) {
    const entry = entries[i];
    const weight = cellVolumes[cells[entry]] / volume - 1 / count;
    x += weight * offsets[3 * entry];
    y += weight * offsets[3 * entry + 1];
    z += weight * offsets[3 * entry + 2];
  }
  let gap = 0;
  for (let row = 0; row < 9; row += 3)
    gap += (metric[row] * x + metric[row + 1] * y + metric[row + 2] * z) ** 2;
  return gap * count > MOST_CROWDING ** 2 * squares;
}
