import { expect, test } from "vitest";
import { blastOnTets, cylindricalNoh, leBlanc, outcome, planarNoh } from "./cold-gas.js";

test.each([
  ["Noh's planar problem", "gpu", planarNoh(45), 0.03],
  ["Noh's cylindrical problem", "gpu", cylindricalNoh(21), 0.09],
  ["LeBlanc's tube", "cpu", leBlanc(50), 0.03],
  ["a pressure ratio of 1e6 on tets", "gpu", blastOnTets(20), 0.22],
])("%s is right on the %s, with few steps redone", async (_, backend, problem, tolerance) => {
  const { redone, error } = await outcome(problem, backend);
  expect(redone).toBeLessThan(0.1);
  expect(error).toBeLessThan(tolerance);
});
