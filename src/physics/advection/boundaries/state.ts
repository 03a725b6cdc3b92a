import type { Boundary } from "../../boundary.ts";

/** The given q, which follows the velocity in `values`. */
export const state = {
  keys: "state",
  synonyms: ["inflow", "inlet", "dirichlet"],
  outerState({ dimension }, { values }, outer) {
    outer[0] = values[dimension];
  },
  wgsl: (dimension) => `return values[${dimension}];`,
} satisfies Boundary<{ dimension: number }>;
