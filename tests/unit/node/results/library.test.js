import { appendFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { assignmentsOf, withOverride } from "../../../../src/case/parse/overrides.ts";
import { InputError } from "../../../../src/common/errors.ts";
import { rethrowForLibrary } from "../../../../src/common/library-terms.ts";
import { readRun, run, Simulation } from "../../../../src/index.ts";
import { readHistory } from "../../../../src/node/results/history-file.ts";
import { OutputFolder } from "../../../../src/node/run/folder.ts";
import { CLOSED_TUBE, readCsv, scratch, tube } from "../../../support/runs.js";

vi.mock("../../../../src/node/plot/raster.ts", () => ({ fieldPicture: () => "" }));

const newFolder = scratch();
const onTube = (options) => ({ mesh: tube(8), backend: "cpu", ...options });
const EARLY = { time: { end: 0.01 }, "output.every": 0.005 };

test("readRun gives back what onSnapshot heard, and that is the state", async () => {
  const [out, heard] = [newFolder(), []];
  const summary = await run(CLOSED_TUBE, onTube({ out, set: EARLY, onSnapshot: (each) => heard.push(each) }));
  const results = await readRun(out);
  expect(results.summary).toEqual(summary);
  expect(results.times).toEqual([0, 0.005, 0.01]);
  expect(results.history.mass).toEqual(readCsv(join(out, "history.csv")).map(({ mass }) => mass));
  expect([await results.snapshot(0), await results.snapshot(0.004), await results.snapshot()]).toEqual(heard);
  expect([...heard[0].fields.density]).toEqual([2, 2, 2, 2, 0.25, 0.25, 0.25, 0.25]);
  expect([...heard[0].mesh.cellCentroids.subarray(2, 4)]).toEqual([3 / 16, 1 / 16]);
  expect(heard.map(({ step }) => step)).toEqual([0, expect.any(Number), summary.steps]);
  await expect(results.snapshot("last")).rejects.toThrow(/one of the run's times/);
  rmSync(join(out, "summary.json"));
  await expect(readRun(out)).rejects.toThrow(/under way or was killed/);
});

test("a failure in onSnapshot ends the run, which can be resumed", async () => {
  const out = newFolder();
  const onSnapshot = async ({ time }) => time > 0 && Promise.reject(new Error("mine"));
  await expect(run(CLOSED_TUBE, onTube({ out, set: EARLY, onSnapshot }))).rejects.toThrow("mine");
  await run(CLOSED_TUBE, onTube({ out, resume: true }));
  expect((await readRun(out)).times).toEqual([0, 0.005, 0.01]);
});

test("the bytes written for the series grow no faster than the snapshots", async () => {
  const { write } = OutputFolder.prototype;
  let bytes = 0;
  const spy = vi.spyOn(OutputFolder.prototype, "write").mockImplementation(async function (file, content) {
    if (file === "solution.pvd") bytes += content.length;
    if (!file.endsWith(".vtu")) await write.call(this, file, content);
  });
  const out = newFolder();
  await run(CLOSED_TUBE, onTube({ out, set: { "time.end": 4e-4, "output.every": 1e-6 } }));
  spy.mockRestore();
  expect((await readRun(out)).times).toHaveLength(401);
  // Written at each snapshot, it would be 200 times.
  expect(bytes / readFileSync(join(out, "solution.pvd")).length).toBeLessThan(60);
});

test("set as an object means what the same keys mean in a case", () => {
  const boundary = [{ on: 'a "b"', type: "wall", u: "1/2" }];
  const set = {
    "scheme.order": 6,
    time: { cfl: null, end: 1e-7 },
    description: "true",
    boundary,
    skip: undefined,
  };
  expect(assignmentsOf(set).reduce(withOverride, { time: { cfl: 1, integrator: "ssprk3" } })).toEqual({
    scheme: { order: 6 },
    time: { end: 1e-7, integrator: "ssprk3" },
    description: "true",
    boundary,
  });
  expect(() => assignmentsOf({ time: { end: Number.NaN } })).toThrow(/NaN for time.end/);
});

test("errors name the library's options, and leave users' text alone", async () => {
  await expect(Simulation.create("sod", { backend: "cpu", adapter: "x" })).rejects.toThrow(
    'use `backend: "gpu"`.',
  );
  await expect(run("sod", { out: newFolder(), resume: true })).rejects.toThrow("leave out `resume: true`");
  expect(() => rethrowForLibrary(new InputError('a/--out and "b --out" need --font-size.'))).toThrow(
    'a/--out and "b --out" need `fontSize`.',
  );
});

test("a history is read while it is being written, and after a spreadsheet has saved it", async () => {
  const file = `${newFolder()}.csv`;
  writeFileSync(file, 'step,time,"force_a,b_x"\n0,0,1.5\n7,0.5,-2e-7\n');
  appendFileSync(file, "9,0.");
  const expected = {
    file,
    names: ["force_a,b_x", "step"],
    columns: [
      [1.5, -2e-7],
      [0, 7],
    ],
  };
  expect(await readHistory(file, expected.names)).toEqual(expected);
  writeFileSync(file, "\ufeffstep;time;force_a,b_x\r\n0;0;1,5\r\n7;0,5;-2E-07\r\n");
  expect(await readHistory(file, expected.names)).toEqual(expected);
  await expect(readHistory(`${file}.gone`)).rejects.toThrow(/no such file/);
});
