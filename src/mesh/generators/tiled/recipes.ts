import type { AxisSizes } from "./axis.ts";
import type { Sweeps } from "./node-mover.ts";

interface Stage extends Sweeps {
  rounds: number;
  /** Each round first flips round the tetrahedra whose inscribed diameter is under this many h. */
  flipBelow?: number;
}

/** Checkpoints name their mesh by a hash, so no number of a recipe may change. */
export interface Recipe extends AxisSizes {
  /** Nodes per unit of a corner, an edge, a face and a volume, in units of h. */
  densities: number[];
  /** Each round joins the nodes afresh by Delaunay's rule, then moves them. */
  joining: Stage[];
  /** These keep the tiles' surfaces, and work on the worst cells, which set the time step. */
  polishing: Stage[];
}

export const TRIANGLE_RECIPE: Recipe = {
  period: 13,
  margin: 0.5,
  band: 2,
  densities: [1, 1, 1.15],
  joining: [
    { squarings: 1, rounds: 6, sweeps: 2, momentum: 0, shake: 0.5 },
    { squarings: 1, rounds: 8, sweeps: 10, momentum: 0.7 },
    { squarings: 3, rounds: 6, sweeps: 10, momentum: 0.7 },
  ],
  polishing: [
    { squarings: 4, rounds: 1, sweeps: 100, momentum: 0.8 },
    { squarings: 6, rounds: 1, sweeps: 200, momentum: 0.9 },
    { squarings: 8, rounds: 1, sweeps: 200, momentum: 0.9 },
  ],
};

export const TET_RECIPE: Recipe = {
  period: 5.75,
  margin: 0.55,
  band: 1.5,
  densities: [1, 1, 1.15, 0.9],
  joining: [{ squarings: 1, rounds: 6, sweeps: 5, momentum: 0.5 }],
  polishing: [
    { squarings: 2, rounds: 4, sweeps: 4, momentum: 0.5, flipBelow: 0.37 },
    { squarings: 3, rounds: 3, sweeps: 6, momentum: 0.5, flipBelow: 0.37 },
    { squarings: 5, rounds: 3, sweeps: 10, momentum: 0.7, flipBelow: 0.36 },
  ],
};
