import type { Boundary } from "../../boundary.ts";

export const outflow = {
  keys: [],
  synonyms: ["transmissive", "extrapolation", "outlet"],
  outerState: (_medium, { average }, outer) => outer.set(average),
  wgsl: () => "return average;",
} satisfies Boundary<unknown>;
