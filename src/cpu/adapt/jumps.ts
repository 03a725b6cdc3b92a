import { levelLibrary } from "../../adapt/functions.ts";
import { halfWeights } from "../../adapt/tile-faces.ts";
import type { Domain } from "../../engine/domain.ts";
import { innerFaceSet } from "../../engine/faces.ts";
import type { AdaptiveProblem, Problem } from "../../scheme/problem.ts";
import type { Library } from "../../wgsl/library.ts";
import { FaceFluxes } from "../flux/face-fluxes.ts";
import type { FaceValues } from "../reconstruct/face-values.ts";

/** The fluxes at jumps of level. Each half of a coarse side is a side of its own, after the cells' sides. */
export class Jumps {
  private readonly coarseSides: number[];
  private readonly firstHalf: number;
  private readonly sideCells: Int32Array;
  private readonly fluxes: FaceFluxes;
  private readonly weights: number[][][];
  private readonly library: Library;

  /** `jumps` are as in `TileFaces`, and the mesh has the halves. */
  constructor(
    roots: AdaptiveProblem,
    problem: Problem,
    domain: Domain,
    jumps: number[],
    faceValues: FaceValues,
  ) {
    const { mesh } = problem;
    const sides = jumps.map((side) => mesh.cellSideStart[side >> 2] + (side & 3));
    const fine = Int32Array.from(sides.filter((_, at) => at % 3 > 0));
    const sideTwins = mesh.sideTwins.slice();
    const set = { ...innerFaceSet(problem, mesh.curves !== undefined), sides: fine };
    this.coarseSides = sides.filter((_, at) => at % 3 === 0);
    this.firstHalf = sideTwins.length;
    this.sideCells = mesh.sideCells;
    for (const [half, side] of fine.entries()) sideTwins[side] = this.firstHalf + half;
    this.fluxes = new FaceFluxes({ ...problem, mesh: { ...mesh, sideTwins } }, domain, set, faceValues);
    this.weights = halfWeights(set.rule.pointCount);
    this.library = levelLibrary(roots, { POINTS: set.rule.pointCount });
  }

  /** The finer faces' fluxes serve both sides, so a jump conserves. */
  integrate(state: Float64Array, faceValues: FaceValues, time: number, variableCount: number): void {
    const { values, outflows, pointsPerSide } = faceValues;
    const size = pointsPerSide * variableCount;
    const limit = this.library.f64("admissible_deviations");
    const deviations = this.weights[0].map(() => new Float64Array(variableCount));
    this.coarseSides.forEach((side, jump) => {
      const average = state.subarray(this.sideCells[side] * variableCount);
      this.weights.forEach((byPoint, half) => {
        const start = (this.firstHalf + 2 * jump + half) * size;
        byPoint.forEach((weights, q) => {
          for (let i = 0; i < variableCount; i++)
            deviations[q][i] = weights.reduce(
              (sum, weight, p) => sum + weight * (values[side * size + p * variableCount + i] - average[i]),
              0,
            );
        });
        // Any diffusive flux comes after the points, and holds for both halves.
        values.copyWithin(start, side * size, (side + 1) * size);
        for (const [q, deviation] of limit(average, deviations).entries())
          for (let i = 0; i < variableCount; i++)
            values[start + q * variableCount + i] = average[i] + deviation[i];
      });
    });
    this.fluxes.integrate(state, faceValues, time);
    this.coarseSides.forEach((side, jump) => {
      for (let i = 0, at = (this.firstHalf + 2 * jump) * variableCount; i < variableCount; i++, at++)
        outflows[side * variableCount + i] = outflows[at] + outflows[at + variableCount];
    });
  }
}
