import type { Random } from "../random.ts";
import { sumTetPulls } from "../tets/relax.ts";
import { sumTrianglePulls } from "../triangles/relax.ts";
import { snap } from "./axis.ts";
import type { MasterNodes } from "./master-nodes.ts";
import type { Sweeps } from "./recipes.ts";

/** A cell cannot turn over while each corner moves by less than half its inscribed diameter. */
const STEP_LIMIT = 0.4;
/** Over the power, a tighter limit: the sum is then so steep that a longer step would start an oscillation. */
const STEEP_STEP_LIMIT = 3;

/** Moves each node with all its copies, as the cells round all of them ask. Nodes on a wall slide along it. */
export function moveWithCopies(
  { axes, points, originals, pinned }: MasterNodes,
  corners: Int32Array,
  { squarings, sweeps, momentum, shake = 0 }: Sweeps,
  random: Random,
): void {
  const dimension = axes.length;
  const width = dimension + 2;
  const sums = new Float64Array(width * originals.length);
  const steps = new Float64Array(points.length);
  const limit = Math.min(STEP_LIMIT, STEEP_STEP_LIMIT / (1 << squarings));
  for (let sweep = 0; sweep < sweeps; sweep++) {
    if (dimension === 2) sumTrianglePulls({ points, corners }, squarings, sums);
    else sumTetPulls({ corners, slotCount: corners.length / 4 }, points, squarings, sums);
    gatherCopies(sums, width, originals);
    for (let node = 0; node < originals.length; node++) {
      if (originals[node] !== node) continue;
      const first = dimension * node;
      const stiffness = sums[width * node + dimension];
      const thinness = sums[width * node + dimension + 1];
      let square = 0;
      for (let axis = 0; axis < dimension; axis++) {
        let step = momentum * steps[first + axis] + sums[width * node + axis] / stiffness;
        if (shake > 0) step += (shake * (random() - 0.5)) / thinness;
        steps[first + axis] = pinned[first + axis] ? 0 : step;
        square += steps[first + axis] * steps[first + axis];
      }
      const scale = Math.min(1, limit / (thinness * Math.sqrt(square)));
      // Beside an extremely thin cell the sums overflow, and the node stays where it is.
      for (let at = first; at < first + dimension; at++) steps[at] = scale > 0 ? snap(scale * steps[at]) : 0;
    }
    for (let node = 0; node < originals.length; node++) {
      for (let axis = 0; axis < dimension; axis++)
        points[dimension * node + axis] += steps[dimension * originals[node] + axis];
    }
  }
}

/** Each row of `sums` is a pull, a stiffness, and the greatest thinness among the node's cells. */
function gatherCopies(sums: Float64Array, width: number, originals: Int32Array): void {
  const last = width - 1;
  for (let node = 0; node < originals.length; node++) {
    if (originals[node] === node) continue;
    const from = width * node;
    const to = width * originals[node];
    for (let column = 0; column < last; column++) sums[to + column] += sums[from + column];
    sums[to + last] = Math.max(sums[to + last], sums[from + last]);
  }
}
