import { expect } from "vitest";

/** Two lists agree to a share of the largest expected value, or of one if that is more. */
export function expectNear(actual, expected, tolerance = 1e-11) {
  const most = tolerance * Math.max(1, ...Array.from(expected, Math.abs));
  const isNear =
    actual.length === expected.length && actual.every((x, i) => Math.abs(x - expected[i]) <= most);
  if (!isNear) expect.fail(`[${Array.from(actual)}] should be within ${most} of [${Array.from(expected)}]`);
}
