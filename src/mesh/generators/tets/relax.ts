import { moveNodes, squareRepeatedly } from "../nodes.ts";
import { TetFlipper } from "./flip.ts";
import type { Tetrahedralization } from "./tetrahedralization.ts";
import { tetThinness } from "./thinness.ts";

/** Each round flips round the cells with an inscribed diameter under `flipBelow` h, then moves the nodes. */
const STAGES = [
  { squarings: 1, rounds: 4, sweeps: 3, flipBelow: 0.33 },
  { squarings: 2, rounds: 4, sweeps: 3, flipBelow: 0.37 },
  { squarings: 3, rounds: 2, sweeps: 3, flipBelow: 0.37 },
  { squarings: 5, rounds: 2, sweeps: 4, flipBelow: 0.35 },
];

/** All nodes move at once, so each must stop short of its own Newton step. */
const DAMPING = 0.75;

/**
 * Lowers the sum over cells of (inscribed diameter)^-(2^squarings), which removes the slivers that
 * Delaunay's rule lets through. `points` are in units of h, and the first `fixedCount` stay put.
 */
export function relaxTets(mesh: Tetrahedralization, points: Float64Array, fixedCount: number): void {
  const sums = new Float64Array((5 * points.length) / 3);
  for (const { squarings, rounds, sweeps, flipBelow } of STAGES) {
    const flipper = new TetFlipper(mesh, points, squarings);
    for (let sweep = 0; sweep < rounds * sweeps; sweep++) {
      if (sweep % sweeps === 0) flipper.improve(flipBelow);
      sumTetPulls(mesh, points, squarings, sums);
      moveNodes(points, 3, fixedCount, sums);
    }
  }
}

/** With g the barycentric gradients, moving corner i changes log(inradius) by inradius · Σₖ gₖ (gₖ·gᵢ) / |gₖ|. */
export function sumTetPulls(
  { corners, slotCount }: Pick<Tetrahedralization, "corners" | "slotCount">,
  points: Float64Array,
  squarings: number,
  sums: Float64Array,
): void {
  const stiffness = DAMPING * (2 ** squarings + 1);
  const gradients = new Float64Array(16);
  sums.fill(0);
  for (let first = 0; first < 4 * slotCount; first += 4) {
    if (corners[first] < 0) continue;
    const thinness = tetThinness(points, corners, first, gradients);
    if (thinness === Infinity) {
      for (let corner = 0; corner < 4; corner++) sums[5 * corners[first + corner] + 4] = Infinity;
      continue;
    }
    const weight = squareRepeatedly(thinness, squarings);
    // biome-ignore format: a symmetric matrix
    let xx = 0, xy = 0, xz = 0, yy = 0, yz = 0, zz = 0;
    for (let at = 0; at < 16; at += 4) {
      const scale = 0.5 / (thinness * gradients[at + 3]);
      xx += scale * gradients[at] * gradients[at];
      xy += scale * gradients[at] * gradients[at + 1];
      xz += scale * gradients[at] * gradients[at + 2];
      yy += scale * gradients[at + 1] * gradients[at + 1];
      yz += scale * gradients[at + 1] * gradients[at + 2];
      zz += scale * gradients[at + 2] * gradients[at + 2];
    }
    for (let corner = 0; corner < 4; corner++) {
      const at = 4 * corner;
      const x = xx * gradients[at] + xy * gradients[at + 1] + xz * gradients[at + 2];
      const y = xy * gradients[at] + yy * gradients[at + 1] + yz * gradients[at + 2];
      const z = xz * gradients[at] + yz * gradients[at + 1] + zz * gradients[at + 2];
      const to = 5 * corners[first + corner];
      sums[to] += weight * x;
      sums[to + 1] += weight * y;
      sums[to + 2] += weight * z;
      sums[to + 3] += weight * stiffness * (x * x + y * y + z * z);
      sums[to + 4] = Math.max(sums[to + 4], thinness);
    }
  }
}
