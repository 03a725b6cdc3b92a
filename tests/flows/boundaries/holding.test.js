// Open boundaries hold what they are given.
import { expect, test } from "vitest";
import { outcome, row } from "../../support/lines.js";

const scheme = { order: 3 };

test.each(["cpu", "gpu"])("an atmosphere at rest keeps its mass under an outflow (%s)", async (backend) => {
  const { first, last } = await outcome(
    {
      mesh: row(30),
      equations: { gravity: [-1, 0] },
      scheme,
      time: { end: 10 },
      initial: { rho: "exp(-x)", p: "exp(-x)" },
      boundary: [{ on: "xmax", type: "outflow" }, { type: "wall" }],
    },
    { backend },
  );
  expect(last.mass / first.mass).toBeCloseTo(1, 2);
});

const duct = (u, outlet, end) => ({
  mesh: row(60),
  scheme,
  time: { end },
  initial: { rho: 1.4, u, p: 1 },
  boundary: [
    { on: "xmin", type: "farfield" },
    { on: "xmax", type: "pressure-outlet", ...outlet },
    { type: "wall" },
  ],
});

test.each([
  ["cpu", 7],
  ["gpu", 7],
  ["cpu", 4.8],
])("on the %s, a back pressure of %d drives a shock upstream at its own speed", async (backend, p) => {
  const { pressure } = await outcome(duct(2, { p }, 1.5), { backend });
  const speed = Math.sqrt(1 + ((p - 1) * 2.4) / 2.8) - 2;
  expect(pressure.filter((value) => value > 3).length / 60).toBeCloseTo(1.5 * speed, 1);
  expect(pressure.toSorted().at(-5) / p).toBeCloseTo(1, 1);
});

test("an outlet holds its pressure at once, unless it is told not to reflect", async () => {
  const greatest = async (outlet) =>
    Math.max(...(await outcome(duct(0.3, { p: 1.1, ...outlet }, 0.3))).pressure);
  expect(await greatest({})).toBeCloseTo(1.1, 1.7);
  expect(await greatest({ reflecting: false })).toBeLessThan(1.09);
});

test("a shock leaves through an outflow without a trace", async () => {
  const { pressure, x } = await outcome({
    ...duct(),
    time: { end: 0.35 },
    initial: { rho: "x < 0.5 ? 1 : 0.125", p: "x < 0.5 ? 1 : 0.1" },
    boundary: [{ on: ["xmin", "xmax"], type: "outflow" }, { type: "wall" }],
  });
  for (const p of pressure.filter((_, cell) => x[cell] > 0.6)) expect(p).toBeCloseTo(0.3031, 2);
});
