import { expect, test } from "vitest";
import { timeScale } from "../../../src/scheme/time/step-bounds.ts";
import { largestDifference, prepare, unitBox, withBackend } from "../../support/solver.js";

const wave = (q) => ({
  mesh: { generate: "mixed", box: unitBox(2), h: 1 / 16, periodic: ["x", "y"] },
  equations: { type: "advection", velocity: [2, 1] },
  time: { end: 1 },
  initial: { q },
});

test.each(["cpu", "gpu"])(
  "on the %s, the residual is the equation's −u · ∇q, and takes no step",
  async (backend) => {
    const prepared = await prepare(wave("sin(2*pi*(x + y))"));
    const exact = await prepare(wave("-6*pi*cos(2*pi*(x + y))"));
    const { problem } = prepared;
    await withBackend(prepared, { backend }, async (solver) => {
      const before = await solver.read();
      const rates = (await solver.residual()).map(
        (rate) => (rate * problem.scales.density) / timeScale(problem),
      );
      const expected = exact.initialState.map((rate) => rate * exact.problem.scales.density);
      expect(largestDifference(rates, expected)).toBeLessThan(0.01 * 6 * Math.PI);
      expect(await solver.read()).toEqual(before);
    });
  },
);
