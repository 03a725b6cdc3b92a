import type { Mesh } from "../mesh/mesh.ts";
import { MIRRORED } from "../mesh/periodic/mirrors.ts";
import { measurePatch, type Patch } from "./patch.ts";

/** In diameters: a wider gap between two twins is a period. */
const MAX_GAP = 1e-3;

/**
 * Lays a patch out anew from the shapes of `models`, which are cells of `roots` similar to its own, each against a
 * neighbour's side. Similar patches then have the same bits, and so have their fits, whichever a run meets first.
 */
export function unfolded(patch: Patch, roots: Mesh, models: Int32Array): Patch {
  const { cellSideStart, sideTwins, sideCells, sideTwinCorners } = patch;
  const nodes = new Float64Array(patch.nodes.length);
  const next = (side: number): number =>
    side + 1 < cellSideStart[sideCells[side] + 1] ? side + 1 : cellSideStart[sideCells[side]];
  /** The nodes of the twin that lie on a side's start and on its end. */
  const across = (side: number): number[] => {
    const twin = sideTwins[side];
    return sideTwinCorners[side] === MIRRORED ? [twin, next(twin)] : [next(twin), twin];
  };
  const place = (
    cell: number,
    [from, to]: number[],
    x: number,
    y: number,
    alongX: number,
    alongY: number,
  ): void => {
    const model = (node: number, axis: number): number =>
      roots.nodes[2 * roots.cellNodes[roots.cellNodeStart[models[cell]] + node - cellSideStart[cell]] + axis];
    const [dx, dy] = [model(to, 0) - model(from, 0), model(to, 1) - model(from, 1)];
    const square = dx * dx + dy * dy;
    const [cos, sin] = [(alongX * dx + alongY * dy) / square, (alongY * dx - alongX * dy) / square];
    for (let node = cellSideStart[cell]; node < cellSideStart[cell + 1]; node++) {
      const [u, v] = [model(node, 0) - model(from, 0), model(node, 1) - model(from, 1)];
      nodes[2 * node] = x + cos * u - sin * v;
      nodes[2 * node + 1] = y + sin * u + cos * v;
    }
  };
  const placed = new Set<number>();
  for (let start = 0; start < patch.cellCount; start++) {
    if (placed.has(start)) continue;
    place(start, [cellSideStart[start], cellSideStart[start] + 1], 0, 0, 1, 0);
    placed.add(start);
    for (const queue = [start]; queue.length > 0; ) {
      const cell = queue.shift() as number;
      for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++) {
        const neighbour = sideCells[sideTwins[side]];
        if (sideTwins[side] < 0 || placed.has(neighbour)) continue;
        const [x, y] = [nodes[2 * side], nodes[2 * side + 1]];
        place(neighbour, across(side), x, y, nodes[2 * next(side)] - x, nodes[2 * next(side) + 1] - y);
        placed.add(neighbour);
        queue.push(neighbour);
      }
    }
  }
  const laid = measurePatch({ ...patch, nodes }, new Map(), false);
  const shifts = [[0, 0]];
  const sideShifts = patch.sideShifts.map((_, side) => {
    if (sideTwins[side] < 0) return 0;
    const [node] = across(side);
    const [x, y] = [nodes[2 * side] - nodes[2 * node], nodes[2 * side + 1] - nodes[2 * node + 1]];
    const tolerance = MAX_GAP * laid.cellDiameters[sideCells[side]];
    const row = shifts.findIndex((shift) => Math.abs(shift[0] - x) + Math.abs(shift[1] - y) < tolerance);
    return row >= 0 ? row : shifts.push([x, y]) - 1;
  });
  return { ...laid, sideShifts, shifts: Float64Array.from(shifts.flat()) };
}
