import { expect, test } from "vitest";
import { smoothFlow } from "../../support/flows.js";
import { largestDifference, prepare, solve, unitBox } from "../../support/solver.js";

const withStepping = (prepared, stepping) => ({
  ...prepared,
  problem: {
    ...prepared.problem,
    scheme: { ...prepared.problem.scheme, "step-limits": false },
    isCflGiven: true,
    ...stepping,
  },
});

/** The velocity changes in time and keeps its sign, so that the stages' times count and the rate is smooth. */
const GUSTS = {
  mesh: { generate: "quads", box: unitBox(2), h: 1 / 6, periodic: ["x", "y"] },
  equations: { type: "advection", velocity: ["1 + 0.5*sin(9*t)", "0.5 + t"] },
  scheme: { order: 3, type: "linear" },
  time: { end: 0.5 },
  initial: { q: "sin(2*pi*x) * cos(2*pi*y)" },
};

test.each([
  ["ssprk3", 3],
  ["ssprk43", 3],
  ["ssprk93", 3],
  ["ssprk104", 4],
  ["rk4", 4],
])("%s is of order %i in time", async (integrator, order) => {
  const prepared = await prepare(GUSTS);
  const run = async (stepping) => (await solve(withStepping(prepared, stepping), { backend: "cpu" })).state;
  const truth = await run({ integrator: "rk4", cfl: 0.02 });
  const coarse = largestDifference(truth, await run({ integrator, cfl: 0.3 }));
  const fine = largestDifference(truth, await run({ integrator, cfl: 0.15 }));
  expect(Math.abs(Math.log2(coarse / fine) - order)).toBeLessThan(0.35);
});

test.each([
  ["ssprk93", "buffer"],
  ["ssprk104", "texture"],
])("%s keeps its sum on the GPU, in chunks and %ss", async (integrator, storage) => {
  const flow = await prepare(smoothFlow("mixed", 2, 1 / 12, { order: 3, type: "linear" }));
  const prepared = withStepping(flow, { integrator, cfl: 2 });
  const cpu = await solve(prepared, { backend: "cpu" }, 2);
  const gpu = await solve(prepared, { backend: "gpu", storage, maxChunkBytes: 50_000 }, 2);
  expect(largestDifference(cpu.state, prepared.initialState)).toBeGreaterThan(0.05);
  expect(largestDifference(cpu.state, gpu.state)).toBeLessThan(4e-6);
});
