import type { Mesh } from "../mesh/mesh.ts";

/** Centres are compared on a grid this fine, so that rounding does not order the cells of a row. */
const STEPS = 2 ** 24;

/**
 * Orders some cells so that every 4ᵏ of them from a multiple of 4ᵏ on lie close together: it halves them across their longer
 * extent, again and again, at a multiple of a power of four. A Hilbert curve would leap wherever it leaves the mesh.
 * Checkpoints depend on this order.
 */
export function rootOrder({ cellCentroids, bounds: { min, max } }: Mesh, cells: Int32Array): Int32Array {
  const extent = Math.max(max[0] - min[0], max[1] - min[1]);
  const places = new Int32Array(cellCentroids.length).map(
    (_, at) => (STEPS * (cellCentroids[at] - min[at % 2])) / extent + 0.382,
  );
  const along = (axis: number): Int32Array =>
    cells.toSorted(
      (a, b) =>
        places[2 * a + axis] - places[2 * b + axis] ||
        places[2 * a + 1 - axis] - places[2 * b + 1 - axis] ||
        a - b,
    );
  const sorted = [along(0), along(1)];
  const [isFirst, later] = [new Uint8Array(places.length / 2), new Int32Array(cells.length)];
  const halve = (start: number, end: number): void => {
    if (end - start < 2) return;
    const [width, height] = sorted.map(
      (list, axis) => places[2 * list[end - 1] + axis] - places[2 * list[start] + axis],
    );
    const [across, other] = width >= height ? sorted : [sorted[1], sorted[0]];
    const unit = 4 ** Math.floor(Math.log2(end - start - 1) / 2);
    const middle = start + unit * Math.max(1, Math.round((end - start) / unit / 2 - 0.25));
    for (let at = start; at < end; at++) isFirst[across[at]] = Number(at < middle);
    let [firsts, laters] = [start, 0];
    for (let at = start; at < end; at++) {
      if (isFirst[other[at]]) other[firsts++] = other[at];
      else later[laters++] = other[at];
    }
    other.set(later.subarray(0, laters), middle);
    halve(start, middle);
    halve(middle, end);
  };
  halve(0, cells.length);
  return sorted[0];
}
