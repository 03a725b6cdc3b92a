import { expect } from "vitest";
import { createBackend } from "../../../src/node/engines/backends.ts";
import { NONE, prepare, START } from "../../support/solver.js";
import { withRanks } from "./local-ranks.js";

/** Two steps of a steady case leave the same state and residuals on one device and on `count`. */
export async function expectSameOnRanks(input, backend, count) {
  const { problem, initialState } = await prepare(input);
  const observe = async (open) => {
    const solver = await open(problem, { backend });
    await solver.load(initialState, START);
    const seen = [await solver.advance(2, Infinity), await solver.measure(NONE, NONE), await solver.read()];
    await solver.dispose();
    return seen;
  };
  expect(await withRanks(count, observe)).toEqual(await observe(createBackend));
}
