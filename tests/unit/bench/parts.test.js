import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { measureBandwidth } from "../../../src/bench/bandwidth.ts";
import { measureFinish } from "../../../src/bench/finish.ts";
import { HEADLINE, planRows } from "../../../src/bench/plan.ts";
import { calibrate, statistics } from "../../../src/bench/timing.ts";
import { checkRun } from "../../../src/bench/validity.ts";
import { benchCase } from "../../../src/bench/workloads.ts";
import { BreakdownError } from "../../../src/common/errors.ts";
import { acquireDevice } from "../../../src/node/adapters/dawn.ts";
import { prepareCase } from "../../../src/node/case/case-file.ts";
import { solve } from "../../support/solver.js";

const prepare = async (change) =>
  prepareCase(await benchCase({ ...HEADLINE, order: 3, cells: 600, ...change }));

test("the median has half of the samples on each side", () => {
  expect(statistics([10, 2, 4, 6])).toEqual({ median: 5, min: 2, max: 10, spread: 1.6 });
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 999 }), { minLength: 1 }), (samples) => {
      const { median } = statistics(samples);
      expect(2 * samples.filter((sample) => sample <= median).length).toBeGreaterThanOrEqual(samples.length);
      expect(2 * samples.filter((sample) => sample >= median).length).toBeGreaterThanOrEqual(samples.length);
    }),
    { seed: 1 },
  );
});

test("calibration fills the time on fast and slow clocks, and ends on one that stands still", async () => {
  expect(await calibrate(1, async (count) => count / 1024)).toBe(1024);
  expect(await calibrate(1, async (count) => count * 3)).toBe(1);
  expect(await calibrate(1, async () => 0)).toBeLessThan(1e5);
});

test("lists combine, once each, and the headline fills in the rest", () => {
  const rows = planRows({ cases: ["dmr", "khi"], orders: [3, 6, 3] }, 500);
  expect(rows.map((row) => `${row.case} ${row.order}`)).toEqual(["dmr 3", "dmr 6", "khi 3", "khi 6"]);
  expect(rows[0]).toEqual({
    case: "dmr",
    order: 3,
    scheme: "teno",
    variables: "characteristic",
    pattern: "irregular",
    cells: 500,
  });
});

test.each([
  ["khi-varying", true],
  ["explosion-3d-varying", true],
  ["dmr", false],
])("%s comes near the size asked for; all densities differ: %s", async (name, varying) => {
  const { problem, initialState } = await prepare({ case: name });
  const { cellCount, dimension } = problem.mesh;
  expect(Math.abs(cellCount / 600 - 1)).toBeLessThan(0.2);
  const densities = new Set(initialState.filter((_, at) => at % (dimension + 2) === 0).map(Math.fround));
  expect(densities.size > 0.98 * cellCount).toBe(varying);
});

test("a row's pattern reaches its mesh", async () => {
  const rows = planRows({ patterns: ["irregular", "tiled"] }, 6000);
  const sizes = async (row) => {
    const { cellVolumes } = (await prepare(row)).problem.mesh;
    return new Set(cellVolumes.map(Math.fround)).size / cellVolumes.length;
  };
  expect(await sizes(rows[0])).toBeGreaterThan(0.9);
  expect(await sizes(rows[1])).toBeLessThan(0.6);
});

test("the time to finish takes the steps that a run takes, and a projection comes near them", async () => {
  const spec = { ...HEADLINE, scheme: "linear", order: 3, variables: "conserved", cells: 100 };
  const prepared = await prepare(spec);
  const { step } = await solve(prepared, { backend: "cpu" });
  const whole = await measureFinish(spec, { backend: "cpu" }, null);
  expect(whole).toMatchObject({ integrator: prepared.problem.integrator, steps: step, measuredShare: 1 });
  const projected = await measureFinish(spec, { backend: "cpu" }, 0);
  expect(projected.measuredShare).toBeCloseTo(2 / projected.steps, 2);
  expect(Math.abs(projected.steps / step - 1)).toBeLessThan(0.15);
});

describe("the check of a timed run", async () => {
  const { problem, initialState: before } = await prepare({});
  const moved = before.map((value, at) => (at % 4 === 3 ? 1.001 * value : value));
  const check = (after, advance) =>
    checkRun({
      problem,
      before,
      after,
      varying: true,
      advance: { step: 2, time: 0.01, retries: 0, ...advance },
    });

  test("accepts a state that moved and kept its mass", () => {
    expect(check(moved)).toMatchObject({ changedShare: 1, massDrift: 0, time: 0.01 });
  });

  test("refuses work that was dropped, wholly or in part", () => {
    expect(() => check(before.map(Math.fround))).toThrow("did not advance");
    expect(() => check(moved, { time: 0 })).toThrow("did not advance");
    expect(() => check(moved.map((value, at) => (at < 4 * 64 ? before[at] : value)))).toThrow("changed only");
  });

  test("refuses a broken state", () => {
    expect(() => check(moved.with(5, Number.NaN))).toThrow(BreakdownError);
    expect(() => check(moved.with(7, 0))).toThrow(BreakdownError);
    expect(() => check(moved, { breakdown: { cell: 0 } })).toThrow(BreakdownError);
    expect(() => check(moved.with(0, 2 * moved[0]))).toThrow("total mass");
  });
});

describe("the bandwidth kernel", () => {
  test.each([undefined, "swiftshader"])(
    "reads every word, by its checksum, on adapter %s",
    async (adapter) => {
      const { device, release } = await acquireDevice({ adapter });
      const { bytesPerSecond } = await measureBandwidth(device, 2 ** 18, 0.001).finally(release);
      expect(Number.isFinite(bytesPerSecond.median) && bytesPerSecond.median > 0).toBe(true);
    },
  );

  test("does not take dropped work for speed", async () => {
    const { device, release } = await acquireDevice({ adapter: "swiftshader" });
    const submit = device.queue.submit.bind(device.queue);
    let submissions = 0;
    device.queue.submit = (commands) => submissions++ === 1 || submit(commands);
    await expect(measureBandwidth(device, 2 ** 18, 0.001).finally(release)).rejects.toThrow(
      "read wrong values",
    );
  });
});
