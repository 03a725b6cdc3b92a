import { expect, test } from "vitest";
import { prepare, solve } from "../../support/solver.js";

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
