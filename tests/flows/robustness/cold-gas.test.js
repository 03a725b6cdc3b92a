import { expect, test } from "vitest";
import { cylindricalNoh, outcome } from "./cold-gas.js";

test("Noh's implosion is right, with few steps redone", async () => {
  const { redone, error } = await outcome(cylindricalNoh(10), "cpu");
  expect(redone).toBeLessThan(0.05);
  expect(error).toBeLessThan(0.12);
});
