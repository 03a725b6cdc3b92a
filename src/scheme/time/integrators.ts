/** Those that a case may name. */
export const INTEGRATOR_NAMES = ["ssprk3", "ssprk43", "ssprk93", "ssprk104", "rk4", "implicit"] as const;
export type IntegratorName = (typeof INTEGRATOR_NAMES)[number];

/**
 * With k the stage's rate and K the running sum of earlier ones, the stage leaves K + `accumulate` · k
 * as the sum and U + Δt (`fromSum` · sum + `fromRate` · k) as the state. Adding increments to U keeps
 * mass in f32, where weights such as 1/3 and 2/3 do not sum to one.
 */
export interface Stage {
  /** The stage's own time, as a fraction of the step. */
  time: number;
  accumulate: number;
  fromSum: number;
  fromRate: number;
  /** Whether the sum that this stage leaves is kept for later stages. */
  keepsSum?: boolean;
  /** Adds Δt times this fraction of the kept sum to the state. */
  fromKept?: number;
}

/** Stages at these sixths of the step, with the same weights. */
const atSixths = (sixths: number[], weights: Omit<Stage, "time" | "fromRate">): Stage[] =>
  sixths.map((sixth) => ({ time: sixth / 6, fromRate: 0, ...weights }));

export const INTEGRATORS: Record<IntegratorName | "taylor6", readonly Stage[]> = {
  ssprk3: [
    { time: 0, accumulate: 1, fromSum: 1, fromRate: 0 },
    { time: 1, accumulate: 1, fromSum: 1 / 4, fromRate: 0 },
    { time: 1 / 2, accumulate: 4, fromSum: 1 / 6, fromRate: 0 },
  ],
  // Kraaijevanger (1991).
  ssprk43: [
    { time: 0, accumulate: 1, fromSum: 1 / 2, fromRate: 0 },
    { time: 1 / 2, accumulate: 1, fromSum: 1 / 2, fromRate: 0 },
    { time: 1, accumulate: 1, fromSum: 1 / 6, fromRate: 0 },
    { time: 1 / 2, accumulate: 3, fromSum: 1 / 6, fromRate: 0 },
  ],
  // This and the next are from Ketcheson (2008).
  ssprk93: [
    ...atSixths([0], { accumulate: 1, fromSum: 1 / 6, keepsSum: true }),
    ...atSixths([1, 2, 3, 4], { accumulate: 1, fromSum: 1 / 6 }),
    ...atSixths([5], { accumulate: 1, fromSum: 1 / 15, fromKept: 1 / 10 }),
    ...atSixths([3, 4, 5], { accumulate: 5 / 2, fromSum: 1 / 15, fromKept: 1 / 10 }),
  ],
  ssprk104: [
    ...atSixths([0, 1, 2, 3], { accumulate: 1, fromSum: 1 / 6 }),
    ...atSixths([4], { accumulate: 1, fromSum: 1 / 15, keepsSum: true }),
    ...atSixths([2, 3, 4, 5], { accumulate: 1, fromSum: 1 / 6, fromKept: -1 / 10 }),
    ...atSixths([6], { accumulate: 1, fromSum: 1 / 10 }),
  ],
  rk4: [
    { time: 0, accumulate: 1, fromSum: 0, fromRate: 1 / 2 },
    { time: 1 / 2, accumulate: 2, fromSum: 0, fromRate: 1 / 2 },
    { time: 1 / 2, accumulate: 2, fromSum: 0, fromRate: 1 },
    { time: 1, accumulate: 1, fromSum: 1 / 6, fromRate: 0 },
  ],
  // For steady runs. Each stage's Δt k is the solution of a linear system: see src/scheme/implicit.
  implicit: [0.15, 0.4, 1].map((fromRate) => ({ time: 0, accumulate: 0, fromSum: 0, fromRate })),
  // Horner's form of exp(Δt L). It is of sixth order only if L is linear and constant, so case files cannot
  // choose it; the advection study does, to keep the time error down with a third of RK4's stages.
  taylor6: [6, 5, 4, 3, 2, 1].map((n) => ({ time: 0, accumulate: 0, fromSum: 0, fromRate: 1 / n })),
};

export const isImplicit = ({ integrator }: { integrator?: string }): boolean => integrator === "implicit";

export function keepsSum({ integrator }: { integrator: keyof typeof INTEGRATORS }): boolean {
  return INTEGRATORS[integrator].some((stage) => stage.keepsSum);
}

/**
 * An attempt at a step that leaves a cell non-positive is thrown away, and that cell goes to first order
 * for the rest of the step. After this many attempts, each further one also halves Δt.
 */
export const FULL_STEP_ATTEMPTS = 3;
export const MAX_ATTEMPTS = 10;
