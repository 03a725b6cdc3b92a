import type { Boundary } from "../../boundary.ts";
import type { Gas } from "../gas.ts";

/** The cell's average. Copying the face value outward is unstable. */
export const outflow = {
  keys: [],
  synonyms: ["transmissive", "extrapolation"],
  isOpen: true,
  outerState: (_gas, { average }, outer) => outer.set(average),
  wgsl: () => "return average;",
} satisfies Boundary<Gas>;
