import type { Scheme } from "./problem.ts";

export const TENO_EPSILON = 1e-12;
export const WENO_EPSILON = 1e-14;

/** CWENO's linear weight of each of `count` small stencils. */
export const smallShare = ({ centralWeight }: Scheme, count: number): number => 1 / (centralWeight * count);

/** The β of a directional stencil that a cell lacks, which no weighting then picks. */
export const MISSING_STENCIL_BETA = 1e30;

/**
 * An attempt at a step that leaves a cell non-positive is thrown away, and that cell goes to first order
 * for the rest of the step. After this many attempts, each further one also halves Δt.
 */
export const FULL_STEP_ATTEMPTS = 3;
export const MOST_ATTEMPTS = 10;

/**
 * In a steady run TENO's cut-off would flip for ever, so it becomes a ramp. That runs between these shares of the
 * ratio of βs at which the cut-off lies. Variations whose β is below `epsilon` count as smooth.
 */
export const RAMP = { from: 0.15, to: 0.6, epsilon: 1e-4 };

/** The ratios of βs at which the ramp starts and ends. */
export const rampFor = (cutoff: number): number[] =>
  [RAMP.from, RAMP.to].map((share) => share * cutoff ** (-1 / 6));
