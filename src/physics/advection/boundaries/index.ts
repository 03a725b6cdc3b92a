import { outflow } from "./outflow.ts";
import { state } from "./state.ts";
import { wall } from "./wall.ts";

/** By the `type` of a `[[boundary]]`. */
export const BOUNDARIES = {
  wall,
  state,
  outflow,
  farfield: { ...state, synonyms: ["freestream"] },
};
