import { expect, test } from "vitest";
import { parseExpression } from "../../../src/expression/parse.ts";
import { tube } from "../../support/flows.js";
import { expectNear } from "../../support/near.js";
import { prepare, solve, withBackend } from "../../support/solver.js";

/** One square of side 2, which has no slope, so that a step is an ordinary differential equation's. */
const ONE_CELL = { generate: "quads", box: Array(2).fill([0, 2]), h: 2 };
const scheme = { type: "linear", order: 3 };

export function testSteps(backend, tolerance) {
  const inflow = (t) => Math.sin(t);
  // The flow enters on the left at a speed of 3 and leaves on the right. It meets walls above and below.
  const rate = (q, t) => (3 * (inflow(t) - q)) / 2;
  const TEXTBOOK = {
    ssprk3(q, dt) {
      const first = q + dt * rate(q, 0);
      const second = (3 * q + first + dt * rate(first, dt)) / 4;
      return (q + 2 * (second + dt * rate(second, dt / 2))) / 3;
    },
    rk4(q, dt) {
      const k1 = rate(q, 0);
      const k2 = rate(q + (dt / 2) * k1, dt / 2);
      const k3 = rate(q + (dt / 2) * k2, dt / 2);
      return q + (dt / 6) * (k1 + 2 * k2 + 2 * k3 + rate(q + dt * k3, dt));
    },
  };

  test.each(Object.keys(TEXTBOOK))(
    "a step of %s is the textbook's, with inflow at each stage's time",
    async (integrator) => {
      const prepared = await prepare({
        mesh: ONE_CELL,
        equations: { type: "advection", velocity: [3, "4*(1 - y/2)"] },
        scheme,
        time: { end: 1, cfl: 0.4, integrator },
        initial: { q: 5 },
        boundary: [
          { on: "xmin", type: "state", q: "sin(t)" },
          { on: "xmax", type: "outflow" },
          { type: "wall" },
        ],
      });
      const { time, fields } = await solve(prepared, { backend }, 1);
      // The speed is greatest at the bottom, where it is 5.
      const dt = (0.4 * 2) / 5;
      expectNear([time, ...fields.q], [dt, TEXTBOOK[integrator](5, dt)], tolerance);
    },
  );

  /** A gas at rest with c = 4, whose given pressure turns negative after this share of the first step. */
  async function gasThatFailsAfter(share) {
    const fullStep = (0.4 * 2) / 4;
    const prepared = await prepare({
      mesh: ONE_CELL,
      scheme,
      time: { end: 1, cfl: 0.4, integrator: "ssprk3" },
      initial: { rho: 1.4, p: 16 },
      boundary: [{ type: "state" }],
    });
    // A case with such a value is refused, so it goes in afterwards.
    const { values } = prepared.problem.patches[0];
    values[values.length - 1] = parseExpression(`t < ${share * fullStep} ? 16 : -1`);
    const { time, retries, step, breakdown } = await solve(prepared, { backend }, 1);
    return { share: time / fullStep, retries, step, isBroken: breakdown !== undefined };
  }

  test.each([
    [2, { share: 1, retries: 0, step: 1, isBroken: false }],
    [0.3, { share: 1 / 4, retries: 4, step: 1, isBroken: false }],
    [0.005, { share: 0, retries: 10, step: 0, isBroken: true }],
  ])(
    "three attempts take the full step, and seven more halve it: failing after %d of it",
    async (share, outcome) => {
      expect(await gasThatFailsAfter(share)).toEqual({
        ...outcome,
        share: expect.closeTo(outcome.share, 5),
      });
    },
  );

  test("first order in the cells that failed saves a step before it has to be halved", async () => {
    const collision = tube([1, 50, 1], [1, -50, 1], { h: 1 / 20, end: 1, scheme: { order: 3 } });
    const retries = [];
    await withBackend(
      await prepare({ ...collision, boundary: [{ type: "wall" }] }),
      { backend },
      async (solver) => {
        while (retries.length < 30) retries.push((await solver.advance(1, 1)).retries);
      },
    );
    // Without it, the second and third attempts would only repeat the first.
    expect(retries.some((count) => count === 1 || count === 2)).toBe(true);
  });
}
