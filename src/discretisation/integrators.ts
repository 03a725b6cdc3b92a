import type { Problem } from "./problem.ts";

/**
 * With k the stage's rate and K the running sum of earlier ones, the stage leaves K + `accumulate` · k
 * as the sum and U + Δt (`fromSum` · sum + `fromRate` · k) as the state. Adding increments to U keeps
 * mass in f32, where weights such as 1/3 and 2/3 do not sum to one.
 */
export interface Stage {
  /** The stage's own time, as a share of the step. */
  time: number;
  accumulate: number;
  fromSum: number;
  fromRate: number;
}

export const INTEGRATORS: Record<Problem["integrator"], readonly Stage[]> = {
  ssprk3: [
    { time: 0, accumulate: 1, fromSum: 1, fromRate: 0 },
    { time: 1, accumulate: 1, fromSum: 1 / 4, fromRate: 0 },
    { time: 1 / 2, accumulate: 4, fromSum: 1 / 6, fromRate: 0 },
  ],
  rk4: [
    { time: 0, accumulate: 1, fromSum: 0, fromRate: 1 / 2 },
    { time: 1 / 2, accumulate: 2, fromSum: 0, fromRate: 1 / 2 },
    { time: 1 / 2, accumulate: 2, fromSum: 0, fromRate: 1 },
    { time: 1, accumulate: 1, fromSum: 1 / 6, fromRate: 0 },
  ],
  // Horner's form of exp(Δt L). It is of sixth order only if L is linear and constant, so case files cannot
  // choose it; the advection study does, to keep the time error down with a third of RK4's stages.
  taylor6: [6, 5, 4, 3, 2, 1].map((n) => ({ time: 0, accumulate: 0, fromSum: 0, fromRate: 1 / n })),
};
