import { describe, expect, test } from "vitest";
import { INTEGRATORS } from "../../src/discretisation/integrators.ts";
import { parseExpression } from "../../src/expression/parse.ts";
import { tube } from "../support/flows.js";
import { expectNear } from "../support/near.js";
import { prepare, solve, withBackend } from "../support/solver.js";

const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
const times = (a, b) => a.map((x, i) => x * b[i]);

/** Butcher's tableau: what each stage's input, and the result, hold of each stage's rate. */
function tableau(stages) {
  const kept = stages.findIndex(({ keepsSum }) => keepsSum);
  const outputs = stages.map(({ fromSum, fromRate, fromKept = 0 }, i) =>
    stages.map(
      ({ accumulate }, j) =>
        accumulate * (fromSum * (j <= i) + fromKept * (j <= kept)) + fromRate * (j === i),
    ),
  );
  const a = [stages.map(() => 0), ...outputs.slice(0, -1)];
  return { b: outputs.at(-1), c: stages.map(({ time }) => time), apply: (v) => a.map((row) => dot(row, v)) };
}

const GENERAL = Object.keys(INTEGRATORS).filter((name) => name !== "taylor6");

test.each(GENERAL)("%s meets the conditions of third order, with each stage at its own time", (name) => {
  const { b, c, apply } = tableau(INTEGRATORS[name]);
  const ones = b.map(() => 1);
  expectNear(c, apply(ones));
  expectNear(
    [ones, c, times(c, c), apply(c)].map((tree) => dot(b, tree)),
    [1, 1 / 2, 1 / 3, 1 / 6],
  );
});

test.each(["rk4", "ssprk104"])("%s meets those of fourth order too", (name) => {
  const { b, c, apply } = tableau(INTEGRATORS[name]);
  const trees = [times(c, times(c, c)), times(c, apply(c)), apply(times(c, c)), apply(apply(c))];
  expectNear(
    trees.map((tree) => dot(b, tree)),
    [1 / 4, 1 / 8, 1 / 12, 1 / 24],
  );
});

test("taylor6 gives the exponential's series to the sixth power", () => {
  const { b, apply } = tableau(INTEGRATORS.taylor6);
  const powers = [b.map(() => 1)];
  while (powers.length < 6) powers.push(apply(powers.at(-1)));
  expectNear(
    powers.map((tree) => dot(b, tree)),
    [1, 1 / 2, 1 / 6, 1 / 24, 1 / 120, 1 / 720],
  );
});

/** One square of side 2, which has no slope, so that a step is an ordinary differential equation's. */
const ONE_CELL = { generate: "quads", box: Array(2).fill([0, 2]), h: 2 };
const scheme = { type: "linear", order: 3 };

describe.each([
  ["cpu", 1e-12],
  ["gpu", 2e-6],
])("on the %s back end", (backend, tolerance) => {
  const inflow = (t) => Math.cos(9 * t);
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
          { on: "xmin", type: "state", q: "cos(9*t)" },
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
    const blast = tube([1, 0, 1e4], [0.01, 0, 1e-2], { h: 1 / 20, end: 1, scheme: { order: 3 } });
    const retries = [];
    await withBackend(await prepare(blast), { backend }, async (solver) => {
      while (retries.length < 30) retries.push((await solver.advance(1, 1)).retries);
    });
    // Without it, the second and third attempts would only repeat the first.
    expect(retries.some((count) => count === 1 || count === 2)).toBe(true);
  });
});
