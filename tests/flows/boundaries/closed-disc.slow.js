import { expect, test } from "vitest";
import { largestDifference, prepare, seededRandom, solve } from "../../support/solver.js";

test("sound dies away in a coarse disc, where low-mach would keep it going", async () => {
  const swing = async (scheme) => {
    const prepared = await prepare({
      mesh: { generate: "triangles", ball: { center: [0.5, 0.5], radius: 0.5 }, h: 0.2 },
      scheme,
      time: { end: 200 },
      initial: { rho: 1, p: "1 + 0.1*x + 0.03*y" },
      boundary: [{ type: "wall" }],
    });
    const { pressure } = (await solve(prepared, { backend: "gpu" })).fields;
    return Math.max(...pressure) - Math.min(...pressure);
  };
  expect(await swing({})).toBeLessThan(0.015);
  expect(await swing({ "low-mach": true })).toBeGreaterThan(0.03);
});

// Its one-sided fits let eddies grow.
test.fails("under the linear scheme, noise in a disc does not grow", async () => {
  const prepared = await prepare({
    mesh: { generate: "triangles", ball: { center: [0, 0], radius: 0.5 }, h: 0.1 },
    scheme: { type: "linear" },
    time: { end: 20 },
    initial: { rho: 1.4, p: 1 },
    boundary: [{ type: "wall" }],
  });
  const random = seededRandom(1);
  const initialState = prepared.initialState.map((value) => value + 1e-5 * (random() - 0.5));
  const { state } = await solve({ ...prepared, initialState }, { backend: "gpu" });
  expect(largestDifference(state, prepared.initialState)).toBeLessThan(1e-4);
});
