import { expect, test } from "vitest";
import { buildMesh } from "../../../src/mesh/build.ts";
import { measureFlatness } from "../../../src/scheme/time/flatness.ts";
import { lattice } from "../../unit/mesh/lattice.js";
import { runStages, slowVortex, withLongerSteps } from "./slow-vortex.js";

test.each([
  ["regular triangles", "tri", ([x, y]) => [x - y / 2, y * Math.sqrt(0.75)], 2 / 3],
  ["rectangles of 3 by 4", "quad", ([x, y]) => [3 * x, 4 * y], 5 / 7],
  ["cubes", "hex", (point) => point, 1 / Math.sqrt(3)],
  ["flat prisms", "prism", ([x, y, z]) => [x, y, 1e-6 * z], 1],
])("the share of the surface that a flow crosses, for %s", (_, shape, move, share) => {
  for (const value of measureFlatness(buildMesh(lattice(shape, [2, 2, 2], move))))
    expect(value).toBeCloseTo(share, 5);
});

test.each([
  ["tri", {}],
  ["tri", { integrator: "ssprk93" }],
  ["tri", { cfl: 50 }],
  ["quad", {}],
  ["quad", { cfl: 50, integrator: "ssprk3" }],
  ["quad", { cfl: 50, integrator: "rk4" }],
])("a slow vortex on %s cells gains no energy and makes no noise with %j", async (shape, time) => {
  const { energy, noise, retries } = await runStages(await slowVortex({ shape, count: 8, time }), "cpu", 200);
  expect(energy).toBeLessThan(1);
  expect(noise).toBeLessThan(0.1);
  expect(retries).toBe(0);
});

test("steps a third longer than the default are unstable", async () => {
  const prepared = withLongerSteps(await slowVortex({ shape: "quad", count: 8 }), 4 / 3);
  expect((await runStages(prepared, "cpu", 200)).noise).toBeGreaterThan(0.5);
});

test("with low-mach, a slow vortex loses less than half as much energy, and makes no noise", async () => {
  const run = async (scheme) => runStages(await slowVortex({ shape: "quad", count: 10, scheme }), "cpu", 200);
  const [plain, scaled] = [await run({ "low-mach": false }), await run({})];
  expect(scaled.energy).toBeLessThan(1);
  expect(1 - scaled.energy).toBeLessThan(0.5 * (1 - plain.energy));
  expect(scaled.noise).toBeLessThan(0.02);
});
