import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../../src/index.ts";
import { readCsv, scratch, teno } from "../../support/runs.js";
import { largestDifference, prepare, solve } from "../../support/solver.js";
import { dyedStream, dyedTube, SQUARE, totalOf } from "./dyed-flows.js";

const CPU = { backend: "cpu" };
const GPU = { backend: "gpu" };
const newFolder = scratch();

function expectBounded(dye) {
  expect(Math.min(...dye)).toBeGreaterThan(-0.01);
  expect(Math.max(...dye)).toBeLessThan(1.01);
}

test.each([
  ["mixed", 1 / 30, undefined, []],
  [
    "tets",
    1 / 10,
    [
      [0, 1],
      [0, 0.3],
      [0, 0.3],
    ],
    ["scheme.order=3", "scheme.flux=hllc"],
  ],
])("on the GPU, a shock on %s leaves scalars conserved and bounded", async (generate, h, box, set) => {
  const prepared = await prepare(dyedTube(generate, h, box), { set });
  const [cpu, gpu] = [await solve(prepared, CPU), await solve(prepared, GPU)];
  const last = prepared.problem.equations.variableCount - 1;
  expect(totalOf(prepared, gpu.state, last) / totalOf(prepared, prepared.initialState, last)).toBeCloseTo(
    1,
    6,
  );
  expect(Math.max(...gpu.fields.even.map((value) => Math.abs(value - 0.3)))).toBeLessThan(1e-6);
  expectBounded(gpu.fields.dye);
  expect(largestDifference(cpu.fields.dye, gpu.fields.dye)).toBeLessThan(0.02);
});

test.each(["triangles", "quads"])("a step stays within its bounds at Mach 20, on %s", async (generate) => {
  expectBounded((await solve(await prepare(dyedStream(generate, 1 / 16, 20, SQUARE)), CPU)).fields.dye);
});

test("a smooth scalar keeps the scheme's order at its extrema, in any unit", async () => {
  const runs = [];
  for (const h of [1 / 16, 1 / 32]) {
    const wave = "1e-8*sin(2*pi*X)*sin(2*pi*Y)";
    const input = dyedStream("triangles", h, 2, wave);
    const prepared = await prepare(input);
    const moved = { ...input, define: { X: "x - 0.24", Y: "y - 0.18" } };
    const exact = (await solve(await prepare(moved), CPU, 0)).fields.dye;
    runs.push([exact.length, largestDifference((await solve(prepared, CPU)).fields.dye, exact)]);
  }
  expect((2 * Math.log(runs[0][1] / runs[1][1])) / Math.log(runs[1][0] / runs[0][0])).toBeGreaterThan(4);
});

test.each(["cpu", "gpu"])("each kind of inflow brings its scalars, on the %s", async (backend) => {
  const names = ["a", "b", "c", "d", "e", "f", "g", "h"];
  const stream = { rho: 1, u: 0.8, p: 1 };
  const heating = 1 + (0.2 * 0.64) / 1.4;
  const input = {
    mesh: {
      generate: "quads",
      h: 1 / 12,
      box: [
        [0, 1],
        [0, 1],
      ],
    },
    equations: { scalars: names },
    scheme: { order: 3 },
    time: { end: 1 },
    initial: { ...stream, h: 5 },
    boundary: [
      { on: "xmin", where: "y < 1/3", type: "state", ...stream, a: 1, h: 2 },
      { on: "xmin", where: "y < 2/3", type: "farfield", ...stream, b: 1, h: 3 },
      { on: "xmin", type: "reservoir", rho: heating ** 2.5, p: heating ** 3.5, c: 1, h: 4 },
      { on: "xmax", type: "pressure-outlet", p: 1 },
      { type: "wall" },
    ],
  };
  const prepared = await prepare(input);
  const { fields } = await solve(prepared, { backend });
  const { cellCentroids } = prepared.problem.mesh;
  fields.density.forEach((_, cell) => {
    if (cellCentroids[2 * cell] > 0.1) return;
    const band = Math.floor(3 * cellCentroids[2 * cell + 1]);
    const expected = [...names.slice(0, 7).map((_, k) => Number(k === band)), 2 + band];
    expect(
      largestDifference(
        names.map((name) => fields[name][cell]),
        expected,
      ),
    ).toBeLessThan(0.2);
  });
});

test("a scalar has a source, a history, probes and plots, and belongs to the checkpoint", async () => {
  const out = newFolder();
  const input = { ...dyedTube("quads", 1 / 20), source: { even: 2 }, output: { probes: [[0.9, 0.1]] } };
  await run(input, { out, backend: "cpu" });
  const rows = readCsv(join(out, "history.csv"));
  expect(rows.at(-1).total_even - rows[0].total_even).toBeCloseTo(2 * 0.2 * 0.2, 9);
  expect(rows[0]).toMatchObject({ min_dye: 0, max_dye: 1, probe1_dye: 0 });
  expect((await teno("plot", out, "--field", "dye", "--out", join(out, "dye.png")).ended).code).toBe(0);
  const misspelt = await teno("plot", out, "--field", "dyee").ended;
  expect([misspelt.code, misspelt.stderr]).toEqual([2, expect.stringContaining('Did you mean "dye"?')]);
  const set = ['equations.scalars=["dye","even"]', "time.end=0.3"];
  await expect(run(input, { out, backend: "cpu", resume: true, set })).rejects.toThrow("with scalars =");
});
