import { expect, test } from "vitest";
import { outcome, row } from "../../support/lines.js";
import { largestDifference } from "../../support/solver.js";

const GPU = { backend: "gpu" };
const scheme = { order: 3 };

test.each([256, 2048])("a sound wave of 1 Pa in air keeps its height on %d cells", async (cells) => {
  const { pressure } = await outcome(
    {
      mesh: row(cells, { periodic: ["x"] }),
      scheme,
      time: { end: "1/c" },
      define: { c: "sqrt(1.4e5/1.2)", wave: "sin(2*pi*x)" },
      initial: { rho: "1.2 + wave/c^2", u: "wave/(1.2*c)", p: "1e5 + wave" },
      boundary: [{ type: "wall" }],
    },
    GPU,
  );
  expect(Math.abs((Math.max(...pressure) - Math.min(...pressure)) / 2 - 1)).toBeLessThan(0.05);
});

const inlet = (keys) => ({
  mesh: row(40),
  scheme,
  time: { end: 0.4 },
  initial: { rho: 1, p: 1 },
  boundary: [
    { on: "xmin", type: "reservoir", rho: 2, p: 2 },
    { on: "xmax", type: "farfield" },
    { type: "wall" },
  ],
  ...keys,
});

test.each([
  ["γ = 1.000001", inlet({ equations: { gamma: 1.000001 } })],
  [
    "a law of t in units beyond f32",
    inlet({
      boundary: [{ on: "xmin", type: "reservoir", rho: 2, p: "1 + (3e30*t)^2/1e60" }, { type: "wall" }],
    }),
  ],
])("%s gives what f64 gives", async (_, input) => {
  const [single, double] = [await outcome(input, GPU), await outcome(input)];
  expect(Math.max(...double.pressure)).toBeGreaterThan(1.2);
  expect(largestDifference(single.pressure, double.pressure)).toBeLessThan(5e-3);
});

test("a box that drifts at Mach 300 is refused on the GPU, and runs in f64", async () => {
  const input = inlet({
    mesh: row(40, { periodic: ["x"] }),
    time: { end: 1e-3 },
    initial: { rho: 1, u: 355, p: "1 + 0.1*sin(2*pi*x)" },
    boundary: [{ type: "wall" }],
  });
  await expect(outcome(input, GPU)).rejects.toThrow(/drifts at Mach 290.*cpu back end/);
  expect(Math.max(...(await outcome(input)).pressure)).toBeCloseTo(1.1, 2);
});

test.each([
  ["Noh", { rho: 1, u: -1, p: 1e-6 }, 0.6, 4],
  ["LeBlanc", { rho: "x < 1/3 ? 1 : 1e-3", p: "x < 1/3 ? 2/30 : 2e-10/3" }, 0.6, 1],
])("%s's problem still runs on the GPU", async (_, initial, end, densest) => {
  const boundary = [{ on: "xmax", type: "state" }, { type: "wall" }];
  const { density } = await outcome(
    inlet({ mesh: row(60), equations: { gamma: 5 / 3 }, time: { end }, initial, boundary }),
    GPU,
  );
  expect(Math.max(...density) / densest).toBeCloseTo(1, 0.5);
});
