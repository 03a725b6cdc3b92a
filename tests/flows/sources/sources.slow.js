import { expect, test } from "vitest";
import { errorNorms } from "../../../src/case/prepare/error-norms.ts";
import { largestDifference, prepare, solve } from "../../support/solver.js";
import { atmosphere, fall, manufactured } from "./forced-flows.js";

const CPU = { backend: "cpu" };
const GPU = { backend: "gpu" };

test.each([
  ["triangles", 3],
  ["triangles", 5],
  ["mixed", 4],
])("a manufactured flow on %s converges at order %i", async (generate, order) => {
  const runs = [];
  for (const h of [1 / 12, 1 / 24]) {
    const prepared = await prepare(manufactured(generate, h, order));
    const { state, time } = await solve(prepared, CPU);
    runs.push([prepared.problem.mesh.cellCount, errorNorms(prepared, state, time).rho.l1]);
  }
  const observed = (2 * Math.log(runs[0][1] / runs[1][1])) / Math.log(runs[1][0] / runs[0][0]);
  expect(observed).toBeGreaterThan(order - 0.5);
});

test("in 3D, the back ends agree on a manufactured flow", async () => {
  const prepared = await prepare(manufactured("prisms", 1 / 6, 3), { set: ["time.end=0.03"] });
  const [cpu, gpu] = [await solve(prepared, CPU), await solve(prepared, GPU)];
  expect(errorNorms(prepared, cpu.state, cpu.time).rho.l1).toBeLessThan(0.03);
  expect(largestDifference(cpu.state, gpu.state)).toBeLessThan(5e-5);
});

test.each([
  ["a shape in space times one in time", "t > 0.04 ? exp(-20*x^2)*t : 0"],
  ["many parts", [1, 2, 3, 4, 5, 6, 7, 8].map((k) => `max(0, sin(${k}*x + y)*t - 0.04)`).join(" + ")],
])("a source of %s sets in late, in a gas at rest", async (_, energy) => {
  const input = { ...fall("quads", undefined), source: { energy } };
  const prepared = await prepare(input, { set: ["mesh.h=1/16"] });
  const [cpu, gpu] = [await solve(prepared, CPU), await solve(prepared, GPU)];
  expect(largestDifference(cpu.state, prepared.initialState)).toBeGreaterThan(1e-3);
  expect(largestDifference(cpu.state, gpu.state)).toBeLessThan(1e-5);
});

test("on the GPU, gas falls freely through tetrahedra", async () => {
  const { fields } = await solve(await prepare(fall("tets", [1, 0, -9.81])), GPU);
  const exact = [0.1, 0, -0.981];
  expect(
    largestDifference(
      fields.velocity,
      fields.velocity.map((_, i) => exact[i % 3]),
    ),
  ).toBeLessThan(1e-5);
  expect(
    largestDifference(
      fields.pressure,
      fields.pressure.map(() => 1),
    ),
  ).toBeLessThan(1e-5);
});

test("on the GPU, an atmosphere stays at rest", async () => {
  const { fields } = await solve(await prepare(atmosphere("triangles", 0.05, 2)), GPU);
  expect(Math.max(...fields.velocity.map(Math.abs))).toBeLessThan(2e-5);
});
