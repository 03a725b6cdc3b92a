import { BOUNDARY_STATE_SIZE, nonReflectingSides } from "../engine/boundary-state.ts";
import type { Filling } from "./filling.ts";
import type { Halo } from "./halo.ts";

/** For each cell of the next grid: the first of the earlier cells that it overlaps, and their count. */
function overlaps({ means, splits }: Filling, cellCount: number): Int32Array {
  const ranges = new Int32Array(2 * cellCount);
  for (let at = 0; at < means.length; at += 4) {
    ranges[2 * means[at]] = means[at + 1];
    ranges[2 * means[at] + 1] = means[at + 2];
  }
  for (const entries of splits) {
    for (let at = 0; at < entries.length; at += 4)
      for (let row = entries[at]; row < entries[at] + 4; row++) ranges.set([entries[at + 1], 1], 2 * row);
  }
  return ranges;
}

/** Children take their parent's time sums, and a parent its children's mean. */
export function carriedSums(sums: Float64Array, from: Halo, to: Halo, transfer: Filling): Float64Array {
  const width = sums.length / from.grid.cellCount;
  const ranges = overlaps(transfer, to.grid.cellCount);
  const carried = new Float64Array(width * to.grid.cellCount);
  for (let cell = 0; cell < to.grid.cellCount; cell++) {
    const [first, count] = [ranges[2 * cell], ranges[2 * cell + 1]];
    for (let i = 0; i < width; i++) carried[width * cell + i] = sums[width * first + i];
    let volume = 0;
    for (let source = first; count > 1 && source < first + count; source++) {
      const { tile, first: start } = from.grid.leafAt(source);
      const own = tile.cells[source - start];
      const part = tile.patch.cellVolumes[own] * (tile.patch.radii?.[own] ?? 1);
      volume += part;
      for (let i = 0; i < width; i++)
        carried[width * cell + i] += (part / volume) * (sums[width * source + i] - carried[width * cell + i]);
    }
  }
  return carried;
}

/** A side takes the mean boundary state of those that it overlaps. */
export function carriedBoundaryState(
  state: Float64Array,
  from: Halo,
  to: Halo,
  transfer: Filling,
): Float64Array {
  const sidesOf = ({ boundary, boundaryIndices }: Halo) =>
    nonReflectingSides(boundary).map((side, row) => ({
      row,
      rootSide: boundary.mesh.rootSides[side],
      localIndex: boundaryIndices[boundary.mesh.sideCells[side]],
    }));
  const earlier = new Map<number, ReturnType<typeof sidesOf>>();
  for (const side of sidesOf(from))
    if (!earlier.get(side.rootSide)?.push(side)) earlier.set(side.rootSide, [side]);
  const ranges = overlaps(transfer, to.grid.cellCount);
  return Float64Array.from(
    sidesOf(to).flatMap(({ rootSide, localIndex }) => {
      const [first, count] = ranges.subarray(2 * localIndex);
      const sources = (earlier.get(rootSide) ?? []).filter(
        (side) => side.localIndex >= first && side.localIndex < first + count,
      );
      return Array.from(
        { length: BOUNDARY_STATE_SIZE },
        (_, i) =>
          sources.reduce((sum, { row }) => sum + state[BOUNDARY_STATE_SIZE * row + i], 0) /
          Math.max(1, sources.length),
      );
    }),
  );
}
