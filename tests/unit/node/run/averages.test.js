import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { quantityValues } from "../../../../src/analysis/quantities.ts";
import { run, Simulation } from "../../../../src/index.ts";
import { readSnapshot } from "../../../../src/node/plot/run-folder.ts";
import { contents, SMALL, scratch, tube } from "../../../support/runs.js";
import { largestDifference, prepare, START, withBackend } from "../../../support/solver.js";

vi.mock("../../../../src/node/plot/raster.ts", () => ({ fieldPicture: () => "" }));

const newFolder = scratch();
// The window opens within rounding of a snapshot, which must not ask for a step of that length.
const AVERAGED = [...SMALL, "output.every=0.03", "output.average-from=0.03 + 4e-18", "time.end=0.06"];

test("the mean of a travelling wave is its integral over the window, in the case's units", async () => {
  const input = {
    mesh: {
      generate: "quads",
      box: [
        [0, 2],
        [0, 0.1],
      ],
      h: 0.1,
      periodic: ["x", "y"],
    },
    time: { end: 0.004, cfl: 0.2 },
    equations: { scalars: ["dye"] },
    initial: { rho: "3 + sin(pi*x)", u: 250, p: 1e5, dye: 4 },
    output: { "average-from": 0.001 },
  };
  const simulation = await Simulation.create(input, { backend: "cpu" });
  expect(Object.keys(await simulation.fields())).toEqual(["density", "velocity", "pressure", "dye"]);
  await simulation.advance({ until: 0.001 });
  const first = await simulation.fields();
  expect(first["density-mean"]).toEqual(first.density);
  await simulation.advance();
  const fields = await simulation.fields();
  expect(fields["dye-mean"][0]).toBeCloseTo(4);
  const sinc = (angle) => Math.sin(angle) / angle;
  const amplitude = sinc(0.05 * Math.PI) * sinc(0.375 * Math.PI);
  const exact = fields.density.map(
    (_, cell) => 3 + amplitude * Math.sin(Math.PI * (simulation.mesh.cellCentroids[2 * cell] - 0.625)),
  );
  expect(largestDifference(fields["density-mean"], exact)).toBeLessThan(3e-4);
  expect([fields["velocity-mean"][0], fields["pressure-mean"][0]]).toEqual([
    expect.closeTo(250),
    expect.closeTo(1e5),
  ]);
});

test("on the GPU, averages match the CPU's, and a resumed run has the same bytes", async () => {
  const [whole, broken, onCpu] = [newFolder(), newFolder(), newFolder()];
  const options = { backend: "gpu", set: AVERAGED };
  const { steps } = await run("sod", { ...options, out: whole });
  await run("sod", { ...options, out: broken, steps: steps - 2 });
  await run("sod", { ...options, out: broken, resume: true });
  expect(contents(broken)).toEqual(contents(whole));
  await run("sod", { ...options, backend: "cpu", out: onCpu });
  const [gpu, cpu] = await Promise.all(
    [whole, onCpu].map((out) => readSnapshot(join(out, "solution_0002.vtu"))),
  );
  for (const name of ["density", "velocity", "pressure"]) {
    expect(largestDifference(gpu.fields[`${name}-mean`], cpu.fields[`${name}-mean`])).toBeLessThan(2e-3);
    expect(largestDifference(gpu.fields[`${name}-mean`], gpu.fields[name])).toBeGreaterThan(0.03);
  }
  expect(quantityValues(gpu, "u-mean", "")).toEqual(
    gpu.fields["velocity-mean"].filter((_, at) => at % 3 === 0),
  );
});

test("on the GPU, a step still counts after a hundred million like it", async () => {
  const prepared = await prepare("sod", { set: [...SMALL, "output.average-from=0"] });
  const before = new Float64Array(2 * prepared.initialState.length).map((_, at) =>
    at % 8 < 4 ? 2 ** 20 : 0,
  );
  const [small, large] = await withBackend(prepared, { backend: "gpu" }, async (backend) => {
    const sumsAfter = async (sums) => {
      await backend.load(prepared.initialState, START, { timeSums: sums });
      await backend.advance(2, 1);
      return backend.readExtra("timeSums");
    };
    return [await sumsAfter(undefined), await sumsAfter(before)];
  });
  expect((large[0] - 2 ** 20 + large[4]) / small[0]).toBeCloseTo(1, 5);
});

test("a resume keeps its averages in other scales, or starts them later, but cannot start them earlier", async () => {
  const input = {
    time: { end: 0.2 },
    scheme: { order: 3 },
    initial: { rho: 2, u: 0.5, p: 3 },
    boundary: [{ on: ["left", "right"], type: "zero-gradient" }, { type: "wall" }],
    output: { "average-from": 0.1 },
  };
  const options = { backend: "cpu", mesh: tube(6), out: newFolder() };
  const resume = (...set) => run(input, { ...options, resume: true, set });
  const meanPressure = async ({ solution }) =>
    (await readSnapshot(join(options.out, solution))).fields["pressure-mean"][0];
  await run(input, options);
  await expect(resume("output.average-from=0.15")).rejects.toThrow(
    /no averages from t = 0.15. Set .* to 0.1 /,
  );
  expect(await meanPressure(await resume("time.end=0.3", "initial.p=1000"))).toBeCloseTo(3, 10);
  expect(await meanPressure(await resume("time.end=0.4", "output.average-from=0.3"))).toBeCloseTo(3, 10);
  await expect(resume("time.steady=true")).rejects.toThrow(/average-from: time stands still/);
});
