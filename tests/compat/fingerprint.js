import { firstCheckpoint } from "../../src/node/run/checkpoint-match.ts";
import { prepare } from "../support/solver.js";

/** A case's mesh, as a checkpoint names it. */
export async function meshFingerprint(input, set = []) {
  return firstCheckpoint(await prepare(input, { set: [...set, "scheme.order=3"] })).mesh;
}
