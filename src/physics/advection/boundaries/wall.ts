import type { Boundary } from "../../boundary.ts";
import { outflow } from "./outflow.ts";

/** Nothing is carried through it, whatever lies outside. */
export const wall = {
  ...outflow,
  synonyms: ["symmetry", "slip", "reflective"],
  canBeThin: true,
  stopsTransport: true,
} satisfies Boundary<unknown>;
