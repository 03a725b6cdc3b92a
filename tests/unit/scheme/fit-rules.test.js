import { expect, test } from "vitest";
import { Simulation } from "../../../src/index.ts";
import { cylinder } from "../../flows/curved/curved-flows.js";
import { largestDifference, prepare, START, seededRandom, solve, withBackend } from "../../support/solver.js";

test.each([5, 6, 7])(
  "noise leaves a ring of growing cells through its far field, at order %i",
  async (order) => {
    const prepared = await prepare({
      ...cylinder("quads", 24, order),
      scheme: { type: "linear", order },
      boundary: [{ type: "farfield" }],
      output: {},
    });
    const random = seededRandom(1);
    await withBackend(prepared, { backend: "cpu" }, async (solver) => {
      await solver.load(
        prepared.initialState.map((value) => value + 1e-4 * (random() - 0.5)),
        START,
      );
      await solver.advance(150, Infinity);
      expect(largestDifference(await solver.read(), prepared.initialState)).toBeLessThan(2e-5);
    });
  },
);

test("cells beside a far field share no operators with those beside a given state", async () => {
  const prepared = await prepare({
    mesh: {
      generate: "quads",
      box: [
        [0, 2],
        [0, 1],
      ],
      h: 1 / 20,
    },
    scheme: { type: "linear", variables: "conserved" },
    time: { end: 1 },
    initial: { rho: "1 + 0.2*sin(15*x + 17*y)", u: 0.3, v: 0.2, p: 1 },
    boundary: [{ where: "x < 1", type: "farfield" }, { type: "state" }],
  });
  const [cpu, gpu] = [
    await solve(prepared, { backend: "cpu" }, 1),
    await solve(prepared, { backend: "gpu" }, 1),
  ];
  expect(largestDifference(cpu.state, gpu.state)).toBeLessThan(5e-5);
});

test("thin layers round a body keep their order in a steady run", async () => {
  const body = cylinder("quads", 32, 5);
  const map = ["cos", "sin"].map((wave) => `exp(x - 0.97*tanh(x))*${wave}(y)/2`);
  const simulation = await Simulation.create({ ...body, mesh: { ...body.mesh, map } }, { backend: "cpu" });
  await simulation.dispose();
  expect(simulation.notices.join()).not.toContain("below order 5");
});
