import { moveNodes, squareRepeatedly } from "../nodes.ts";
import { countSurplus, flipEdges, type Triangulation } from "./triangulation.ts";

/** Each round flips edges with the given `bias`, then moves the nodes `sweeps` times. */
const STAGES = [
  { squarings: 1, rounds: 3, sweeps: 2, bias: 0 },
  { squarings: 1, rounds: 4, sweeps: 2, bias: 0.6 },
  { squarings: 2, rounds: 2, sweeps: 2, bias: 0.2 },
  { squarings: 3, rounds: 2, sweeps: 3, bias: 0.15 },
  { squarings: 5, rounds: 1, sweeps: 8, bias: 0.15 },
];

/** All nodes move at once, so each must stop short of its own Newton step. */
const DAMPING = 1.2;

/**
 * Lowers the sum over cells of thinness^(2^squarings), where thinness = √(3 Σ edge²) / (4 area). That is
 * one over the inscribed diameter for an equilateral triangle, and a little more for any other.
 * Low powers even out the whole mesh; high powers then work on the worst cells, which set the time step.
 */
export function relaxTriangles(mesh: Triangulation): void {
  const sums = new Float64Array(2 * mesh.points.length);
  const surplus = countSurplus(mesh);
  for (const { squarings, rounds, sweeps, bias } of STAGES) {
    for (let sweep = 0; sweep < rounds * sweeps; sweep++) {
      if (sweep % sweeps === 0) flipEdges(mesh, surplus, bias);
      sumTrianglePulls(mesh, squarings, sums);
      moveNodes(mesh.points, 2, mesh.fixedCount, sums);
    }
  }
}

export function sumTrianglePulls(
  { points, corners }: Pick<Triangulation, "points" | "corners">,
  squarings: number,
  sums: Float64Array,
): void {
  const stiffness = DAMPING * 2 ** squarings;
  sums.fill(0);
  for (let first = 0; first < corners.length; first += 3) {
    const a = 2 * corners[first];
    const b = 2 * corners[first + 1];
    const c = 2 * corners[first + 2];
    let leavingX = points[b] - points[a];
    let leavingY = points[b + 1] - points[a + 1];
    let facingX = points[c] - points[b];
    let facingY = points[c + 1] - points[b + 1];
    const squares =
      2 *
      (leavingX * (leavingX + facingX) +
        leavingY * (leavingY + facingY) +
        facingX * facingX +
        facingY * facingY);
    const overDoubleArea = 1 / (leavingX * facingY - leavingY * facingX);
    const overSquares = 1 / squares;
    const thinness = 0.5 * Math.sqrt(3 * squares) * overDoubleArea;
    const weight = squareRepeatedly(thinness, squarings);
    for (let corner = 0; corner < 3; corner++) {
      const arrivingX = -leavingX - facingX;
      const arrivingY = -leavingY - facingY;
      // The gradient of -log(thinness) at this corner.
      const x = (leavingX - arrivingX) * overSquares - facingY * overDoubleArea;
      const y = (leavingY - arrivingY) * overSquares + facingX * overDoubleArea;
      const to = 4 * corners[first + corner];
      sums[to] += weight * x;
      sums[to + 1] += weight * y;
      sums[to + 2] += weight * stiffness * (x * x + y * y);
      sums[to + 3] = Math.max(sums[to + 3], thinness);
      leavingX = facingX;
      leavingY = facingY;
      facingX = arrivingX;
      facingY = arrivingY;
    }
  }
}
