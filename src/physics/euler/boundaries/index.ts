import { farfield } from "./farfield.ts";
import { outflow } from "./outflow.ts";
import { pressureOutlet } from "./pressure-outlet.ts";
import { reservoir } from "./reservoir.ts";
import { state } from "./state.ts";
import { wall } from "./wall.ts";

/** By the `type` of a `[[boundary]]`. */
export const BOUNDARIES = {
  wall,
  state,
  outflow,
  farfield,
  "pressure-outlet": pressureOutlet,
  reservoir,
};
