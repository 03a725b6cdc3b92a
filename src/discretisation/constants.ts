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
