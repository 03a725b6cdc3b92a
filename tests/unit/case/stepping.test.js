import { expect, test } from "vitest";
import { largestStep, stepBounds } from "../../../src/scheme/time/step-bounds.ts";
import { prepare, unitBox } from "../../support/solver.js";

const JUMP = { rho: "x < 0.5 ? 1 : 2", p: 1 };
const gas = (time, initial = JUMP, generate = "triangles") => ({
  mesh: { generate, box: unitBox(generate === "hexes" ? 3 : 2), h: 1 / 10 },
  scheme: { order: 3 },
  time: time.steady ? time : { end: 1, ...time },
  initial,
  boundary: [{ type: "wall" }],
});

test.each([
  ["flow with a jump", "ssprk43", {}, JUMP],
  ["smooth flow", "ssprk104", {}, { rho: "2 + sin(2*x)", p: 1 }],
  ["a steady run in a closed box", "ssprk43", { steady: true }, JUMP],
  ["a choice of its own", "rk4", { integrator: "rk4" }, JUMP],
])("with no cfl, %s takes the largest steps of %s", async (_, integrator, time, initial) => {
  const { problem, notices } = await prepare(gas(time, initial));
  expect(problem).toMatchObject({ integrator, isCflGiven: false });
  expect(notices).toEqual([]);
});

test.each([
  [0.4, "triangles"],
  [0.4, "hexes"],
  [0.9, "triangles"],
  [0.6, "hexes"],
])(
  "cfl = %d on %s gives that share of the time that the fastest wave takes across a cell",
  async (cfl, generate) => {
    const { problem, initialState, notices } = await prepare(
      gas({ cfl }, { rho: 1.4, u: 3, p: 4 }, generate),
    );
    expect([problem.cfl, notices]).toEqual([cfl, []]);
    expect(largestStep(problem, initialState)).toBeCloseTo(
      (cfl * Math.min(...problem.mesh.cellDiameters)) / 5,
      12,
    );
  },
);

test("a cfl that is too large is lowered in each cell to that cell's own limit", async () => {
  const { problem, notices } = await prepare(gas({ cfl: 9 }, JUMP, "mixed"));
  const { cellDiameters, cellCount } = problem.mesh;
  const { cflLengths, flowWeights } = stepBounds(
    problem,
    Int32Array.from({ length: cellCount }, (_, cell) => cell),
  );
  const numbers = cflLengths.map((reach, cell) => (reach * problem.scales.length) / cellDiameters[cell]);
  const [, least, greatest] = notices.join().match(/time.cfl = 9 .* using ([\d.]+) to ([\d.]+),/);
  expect(Math.min(...numbers)).toBeCloseTo(Number(least), 1);
  expect(Math.max(...numbers)).toBeCloseTo(Number(greatest), 9);
  expect(new Set(flowWeights)).toEqual(new Set([1]));
});
