import { describe, expect, test } from "vitest";
import { estimateDeviceBytes } from "../../../src/simulation/devices/backends.ts";
import { smoothFlow } from "../../support/flows.js";
import { mixedSolids } from "../../support/mixed-solids.js";
import { largestDifference, prepare, shaken, solve, withBackend } from "../../support/solver.js";

/** Eight roundings of the largest value in these flows, an energy between 2 and 4. */
const F32_ROUNDING = 8 * 2 ** -22;

async function expectSameStep(prepared, options = {}, tolerance = F32_ROUNDING) {
  const cpu = await solve(prepared, { backend: "cpu" }, 1);
  const gpu = await solve(prepared, { backend: "gpu", ...options }, 1);
  expect(largestDifference(cpu.state, prepared.initialState)).toBeGreaterThan(200 * tolerance);
  expect(largestDifference(cpu.state, gpu.state)).toBeLessThan(tolerance);
  expect(gpu.time / cpu.time).toBeCloseTo(1, 5);
  return gpu;
}

describe("one step on the GPU matches the f64 back end", () => {
  const orders = [3, 4, 5, 6].flatMap((order) =>
    ["characteristic", "conserved"].map((variables) => [order, variables]),
  );

  test.each(orders)("at order %i in %s variables, in one chunk or many", async (order, variables) => {
    const prepared = await prepare(smoothFlow("triangles", 2, 1 / 24, { order, variables }));
    const adapter = process.env.TENO_TEST_ADAPTER;
    const whole = await expectSameStep(prepared, { adapter });
    const chunked = await solve(prepared, { backend: "gpu", adapter, maxChunkBytes: 200_000 }, 1);
    expect(chunked.state).toEqual(whole.state);
  });

  test.each([
    [3, "characteristic"],
    [6, "conserved"],
  ])("on SwiftShader at order %i in %s variables, in many chunks", async (order, variables) => {
    const prepared = await prepare(smoothFlow("triangles", 2, 1 / 24, { order, variables }));
    await expectSameStep(prepared, { adapter: "swiftshader", maxChunkBytes: 200_000 });
  });

  test.each([
    ["mixed", { order: 3, type: "cweno", flux: "hllc" }, { integrator: "rk4" }],
    ["triangles", { order: 3, type: "cweno", "central-weight": 1e15, flux: "rusanov" }, {}],
    ["triangles", { order: 5, type: "weno", limiter: "extended-bounds" }, {}],
    ["quads", { order: 7, type: "linear" }, {}],
  ])("in chunks, and slices of them where a fit is split, on %s with %j", async (generate, scheme, time) => {
    const prepared = await prepare(smoothFlow(generate, 2, 1 / 24, scheme, time));
    await expectSameStep(prepared, { maxChunkBytes: 2e6 }, 2 * F32_ROUNDING);
  });

  test("on tetrahedra, with the rows of a stencil split over invocations", async () => {
    await expectSameStep(await prepare(smoothFlow("tets", 3, 1 / 6, { order: 5, type: "linear" })), {
      maxChunkBytes: 2e6,
    });
  });

  test("on all four solids with warped faces, for advection by a changing velocity", async () => {
    const advection = {
      equations: { type: "advection", velocity: ["1 + y*cos(3*t)", "x - 0.5 + t^2", "0.5*(t < 1)"] },
      scheme: { order: 3, type: "linear" },
      time: { end: 1, cfl: 0.4 },
      initial: { q: "sin(x + 2*y - z)" },
      boundary: [{ type: "state", q: "sin(x + 2*y - z - 4*t)" }],
    };
    await expectSameStep(await prepare(advection, { mesh: shaken(mixedSolids(4), 0.02) }));
  });

  test("with every kind of boundary, in storage buffers as on a hardware GPU", async () => {
    const input = smoothFlow("triangles", 2, 1 / 16, { order: 3, type: "linear" });
    const { rho, u, v, p } = input.initial;
    input.mesh.periodic = [];
    input.boundary = [
      { on: "xmin", type: "state", rho: `${rho} + tanh(5*t)*(y - 2)^2`, u, v, p },
      { on: "xmax", where: "y < 0.5", type: "pressure-outlet", p: 0.9 },
      { on: "xmax", type: "outflow" },
      { on: "ymin", where: "x < 0.5", type: "wall" },
      { type: "farfield", rho: 1.1, u: 0.4, v: -0.2, p: "1 + t" },
    ];
    await expectSameStep(await prepare(input), { storage: "buffer" });
  });
});

test("16-bit weights leave sixth-order advection as near the f64 result as f32 itself", async () => {
  const prepared = await prepare("advection", { set: ["mesh.h=1/32", "scheme.order=6"] });
  const [cpu, gpu] = [
    await solve(prepared, { backend: "cpu" }, 5),
    await solve(prepared, { backend: "gpu" }, 5),
  ];
  expect(largestDifference(cpu.state, gpu.state)).toBeLessThan(1e-6);
});

test("the memory estimate is within a tenth of what is allocated", async () => {
  const prepared = await prepare(smoothFlow("triangles", 2, 1 / 70, { order: 5 }));
  const allocated = await withBackend(prepared, { backend: "gpu" }, (backend) => backend.deviceBytes);
  expect(Math.abs(estimateDeviceBytes(prepared.problem) / allocated - 1)).toBeLessThan(0.1);
});
