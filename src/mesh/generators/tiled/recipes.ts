import type { AxisSizes } from "./axis.ts";
import { STAGGERED_COLUMNS } from "./staggered.ts";

interface Stage extends Sweeps {
  rounds: number;
  /** Each round first flips round the tetrahedra whose inscribed diameter is under this many h. */
  flipBelow?: number;
}

/** Checkpoints name their mesh by a hash, so no number of a recipe may change. */
export interface Recipe extends AxisSizes {
  /** Nodes per unit of a corner, an edge, a face and a volume, in units of h. */
  densities: number[];
  /** The most drafts among which one with little grain is sought. */
  drafts: number;
  /** Each round joins the nodes afresh by Delaunay's rule, then moves them. */
  joining: Stage[];
  /** These keep the tiles' surfaces, and work on the worst cells, which set the time step. */
  polishing: Stage[];
}

export const TRIANGLE_RECIPE: Recipe = {
  period: 12.5,
  margin: 0.54,
  band: 2.5,
  columns: 1,
  drafts: 5,
  densities: [1, 1, 1.15],
  joining: [
    // Hard shaking melts the rows that scattering leaves between pieces. Gentle shaking then anneals the mesh.
    { squarings: 1, rounds: 10, sweeps: 2, momentum: 0, shake: 1.2 },
    { squarings: 1, rounds: 24, sweeps: 3, momentum: 0.5, shake: 0.5 },
    { squarings: 2, rounds: 4, sweeps: 8, momentum: 0.7 },
    { squarings: 4, rounds: 4, sweeps: 10, momentum: 0.7 },
  ],
  polishing: [
    { squarings: 4, rounds: 1, sweeps: 60, momentum: 0.9 },
    { squarings: 6, rounds: 1, sweeps: 120, momentum: 0.9 },
    { squarings: 8, rounds: 1, sweeps: 120, momentum: 0.8 },
  ],
};

/** The patch is as large, but the walls need three times as many variants of it, which only a large box repays. */
export const STAGGERED_RECIPE: Recipe = {
  ...TRIANGLE_RECIPE,
  period: 40,
  columns: STAGGERED_COLUMNS,
  drafts: 3,
};
/** The shortest side, in units of h, of a box that is staggered. */
export const STAGGERED_FROM = 130;

export const TET_RECIPE: Recipe = {
  period: 5.75,
  margin: 0.55,
  band: 1.5,
  columns: 1,
  drafts: 1,
  densities: [1, 1, 1.15, 0.9],
  joining: [
    { squarings: 1, rounds: 2, sweeps: 4, momentum: 0, shake: 1 },
    { squarings: 1, rounds: 3, sweeps: 6, momentum: 0.5 },
  ],
  polishing: [
    { squarings: 1, rounds: 3, sweeps: 4, momentum: 0.5, flipBelow: 0.4 },
    { squarings: 2, rounds: 5, sweeps: 4, momentum: 0.5, flipBelow: 0.42 },
    { squarings: 3, rounds: 4, sweeps: 6, momentum: 0.5, flipBelow: 0.4 },
    { squarings: 5, rounds: 4, sweeps: 10, momentum: 0.7, flipBelow: 0.39 },
    { squarings: 7, rounds: 2, sweeps: 30, momentum: 0.8, flipBelow: 0.38 },
  ],
};

export interface Sweeps {
  /** The sweeps lower the sum over cells of (inscribed diameter)^-(2^squarings). */
  squarings: number;
  sweeps: number;
  /** The fraction of each step that is carried into the next. */
  momentum: number;
  /** The width of a random addition to each step, as a fraction of the least diameter among the node's cells. */
  shake?: number;
}
