import { expect, test } from "vitest";
import { errorNorms } from "../../../src/case/prepare/error-norms.ts";
import { prepare, solve, unitBox } from "../../support/solver.js";

async function greatestError(input, type) {
  const prepared = await prepare({ ...input, scheme: { type, order: 4 } });
  const { state, time } = await solve(prepared, { backend: "cpu" }, 2);
  return Object.values(errorNorms(prepared, state, time))[0].linf;
}

const flat = "sin(2*pi*(x - t))^3";
const density = "(1 + 0.2*2.25^2*(1 - 1/(x^2 + y^2)))^2.5";

const flatWave = (cells) => ({
  mesh: {
    generate: "quads",
    box: [
      [0, 1],
      [0, 0.125],
    ],
    h: 1 / cells,
    periodic: ["x", "y"],
  },
  equations: { type: "advection", velocity: [1, 0] },
  time: { end: 1 },
  initial: { q: flat },
  exact: { q: flat },
});

async function expectLinearError(input) {
  expect((await greatestError(input, "teno")) / (await greatestError(input, "linear"))).toBeCloseTo(1, 2);
}

// Its cubic terms are then above `smoothness-threshold`, and no local test tells them from the foot of a jump.
test.fails("TENO has the linear scheme's greatest error in a wave with neither slope nor curvature, on 64 cells", () =>
  expectLinearError(flatWave(64)));

test.each([
  ["that wave on 128 cells", flatWave(128)],
  [
    "isentropic flow beside a boundary",
    {
      mesh: {
        generate: "triangles",
        box: [
          [0.8, 1.1],
          [0.8, 1.1],
        ],
        h: 0.03,
      },
      time: { end: 1 },
      initial: { rho: density, u: "-2.25*y/(x^2 + y^2)", v: "2.25*x/(x^2 + y^2)", p: `(${density})^1.4/1.4` },
      exact: { rho: density },
      boundary: [{ type: "state" }],
    },
  ],
])("TENO has the linear scheme's greatest error in %s", (_, input) => expectLinearError(input));

const slotted = (velocity, more) => ({
  mesh: { generate: "triangles", box: unitBox(2), h: 1 / 16, periodic: ["x", "y"] },
  equations: { type: "advection", velocity },
  scheme: { order: 6, limiter: "range" },
  time: { end: 0.5 },
  initial: { q: "5 + 2*(hypot(x - 0.5, y - 0.5) < 0.35 && (abs(x - 0.5) > 0.1 || y > 0.6))" },
  ...more,
});

test("with the limiter range, a slotted cylinder stays within its range", async () => {
  const { fields } = await solve(await prepare(slotted(["0.5 - y", "x - 0.5"])), { backend: "cpu" });
  expect(Math.min(...fields.q)).toBeGreaterThan(5 - 0.02);
  expect(Math.max(...fields.q)).toBeLessThan(7 + 0.02);
});

test("that limiter is refused for a flow that squeezes q, and for a source of it", async () => {
  for (const input of [slotted(["sin(2*pi*x)*t", 0]), slotted([1, 0], { source: { mass: 1 } })])
    await expect(prepare(input)).rejects.toThrow("Remove the limiter");
});
