import { expect, test } from "vitest";
import { meanDeparture } from "../../../src/bench/fourier-field.ts";
import { costAtError } from "../../../src/bench/time-to-error.ts";
import { timeToErrorText } from "../../../src/cli/commands/bench-table.ts";
import { teno } from "../../support/runs.js";
import { prepare, unitBox } from "../../support/solver.js";

const bench = (line) => teno("bench", "--to-error", ...line.split(" ")).ended;

test("a Fourier field is compared by its cell averages", async () => {
  const { problem, initialState } = await prepare({
    mesh: { generate: "triangles", box: unitBox(2), h: 1 / 8, periodic: ["x", "y"] },
    equations: { type: "advection", velocity: [1, 0] },
    scheme: { order: 7 },
    time: { end: 1 },
    initial: { q: "0.5 + 0.2*sin(2*pi*(x - y)) + 0.3*cos(2*pi*(x + y))" },
  });
  const field = (mean) => ({
    unit: 0.1,
    modes: [
      [0, 0, mean, 0, 0, 0],
      [0, 2, 0, 0, 3, 0],
    ],
  });
  const values = initialState.map((value) => value * problem.equations.quantities[0].unit(problem.scales));
  expect(meanDeparture(problem.mesh, values, field(5))).toBeLessThan(1e-7);
  expect(meanDeparture(problem.mesh, values, field(7))).toBeCloseTo(0.2, 7);
});

test("the cost at an error follows the power law between two runs, and is never extrapolated", () => {
  const runAt = (n) => ({ cells: n ** 2, error: n ** -4, wallSeconds: n ** 3, cpuSeconds: 2 * n ** 3 });
  const runs = [10, 20, 40].map(runAt);
  expect(costAtError(runs, 30 ** -4)).toEqual({
    cells: 900,
    wallSeconds: expect.closeTo(27_000, 6),
    cpuSeconds: expect.closeTo(54_000, 6),
  });
  expect(costAtError(runs, 1).cells).toBe(100);
  expect(costAtError(runs, 50 ** -4)).toBeNull();
});

test("the mesh is refined until the error is met, and no further", async () => {
  const { code, stdout } = await bench("0.02 --json");
  expect(code).toBe(0);
  const report = JSON.parse(stdout);
  const [{ runs, atError }] = report.timeToError;
  const [coarse, fine] = runs.slice(-2);
  expect([coarse.error > 0.02, fine.error <= 0.02]).toEqual([true, true]);
  expect([coarse.cells < atError.cells, atError.cells <= fine.cells]).toEqual([true, true]);
  expect(timeToErrorText(report)).toMatch(/khi-smooth.*TENO5.* 1\/16 .*interpolated +[\d,]+ +2\.00e-2/s);
});

test.each([
  ["1e-6", "0.0002 or more"],
  ["--cells 500", "cannot be used with"],
  ["--check", "cannot be used with"],
])("--to-error %s is bad input", async (line, reason) => {
  expect(await bench(line)).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(reason) });
});
