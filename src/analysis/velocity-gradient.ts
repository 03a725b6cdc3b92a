import { GradientFit } from "../common/algebra.ts";
import { cellsRoundNodes } from "./geometry.ts";
import type { Solution } from "./solution.ts";

/**
 * ∇ × u (its z part in 2D, its size in 3D) and ∇ · u in each cell. The gradient is the least-squares fit to the cells
 * that share a corner, weighted by 1/distance². It is exact for a linear field, and is not limited.
 */
export function vorticityAndDivergence(
  { mesh, fields: { velocity }, isAxisymmetric }: Solution,
  centroids: Float64Array,
): Record<"vorticity" | "divergence", Float64Array> {
  const count = mesh.cellShapes.length;
  const { start, cells } = cellsRoundNodes(mesh);
  const [vorticity, divergence] = [new Float64Array(count), new Float64Array(count)];
  const lastUser = new Int32Array(count).fill(-1);
  const fit = new GradientFit();
  const offset = new Float64Array(3);
  // ∂u_i/∂x_j is at 3i + j.
  const g = new Float64Array(9);
  for (let cell = 0; cell < count; cell++) {
    fit.clear();
    g.fill(0);
    lastUser[cell] = cell;
    for (let corner = mesh.cellNodeStart[cell]; corner < mesh.cellNodeStart[cell + 1]; corner++) {
      const node = mesh.cellNodes[corner];
      for (let at = start[node]; at < start[node + 1]; at++) {
        const other = cells[at];
        if (lastUser[other] === cell) continue;
        lastUser[other] = cell;
        for (let j = 0; j < 3; j++) offset[j] = centroids[3 * other + j] - centroids[3 * cell + j];
        const weight = 1 / (offset[0] ** 2 + offset[1] ** 2 + offset[2] ** 2);
        fit.add(offset, weight);
        for (let i = 0; i < 3; i++) {
          const rise = weight * (velocity[3 * other + i] - velocity[3 * cell + i]);
          for (let j = 0; j < 3; j++) g[3 * i + j] += rise * offset[j];
        }
      }
    }
    fit.solve(g, 0, 9);
    vorticity[cell] = mesh.dimension === 2 ? g[3] - g[1] : Math.hypot(g[7] - g[5], g[2] - g[6], g[3] - g[1]);
    // About an axis, ∇ · u = ∂u/∂x + ∂v/∂r + v/r.
    divergence[cell] =
      g[0] + g[4] + g[8] + (isAxisymmetric ? velocity[3 * cell + 1] / centroids[3 * cell + 1] : 0);
  }
  return { vorticity, divergence };
}
