import { copyFileSync, cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeAll, expect, test, vi } from "vitest";
import { InputError, run, Simulation } from "../../../../src/index.ts";
import { readCheckpoint } from "../../../../src/node/run/checkpoint-file.ts";
import { parsePvd } from "../../../../src/output/pvd.ts";
import { CLOSED_TUBE, contents, readCsv, results, SMALL, scratch, tube } from "../../../support/runs.js";

// Drawing would take most of these small runs' time, so the picture's file holds the plain values.
vi.mock("../../../../src/node/plot/raster.ts", () => ({ fieldPicture: (_, values) => values.join() }));

const newFolder = scratch();
const input = { ...CLOSED_TUBE, time: { end: 0.02, cfl: 0.4 }, output: { every: 0.005 } };
const onTube = (options) => ({ mesh: tube(20), backend: "cpu", ...options });
const paused = newFolder();
beforeAll(() => run(input, onTube({ out: paused, steps: 7 })));

function copyOfPaused() {
  const out = newFolder();
  cpSync(paused, out, { recursive: true });
  return out;
}

test("a stop before or among the first of many-staged steps changes nothing", async () => {
  const [whole, broken] = [newFolder(), newFolder()];
  const options = { backend: "cpu", set: ["mesh.h=0.1", "scheme.order=3", "time.integrator=ssprk93"] };
  const summary = await run("sod", { ...options, out: whole });
  expect(summary).toMatchObject({ integrator: "ssprk93", cfl: expect.closeTo(2.8, 0), retries: 0 });
  await run("sod", { ...options, out: broken, steps: 0 });
  await run("sod", { ...options, out: broken, resume: true, steps: 1 });
  await run("sod", { ...options, out: broken, resume: true });
  expect(contents(broken)).toEqual(contents(whole));
});

test("on the GPU, stops and resumes leave the files of an unbroken run, and the CPU can take over", async () => {
  const [whole, broken, moved] = [newFolder(), newFolder(), newFolder()];
  const options = { backend: "gpu", set: [...SMALL, "output.every=0.05"] };
  const { steps } = await run("sod", { ...options, out: whole });
  expect(await run("sod", { ...options, out: broken, steps: 13 })).toMatchObject({
    status: "stopped",
    steps: 13,
  });
  cpSync(broken, moved, { recursive: true });
  expect(await run("sod", { ...options, out: broken, resume: true })).toMatchObject({
    steps,
    resumedFrom: 13,
  });
  expect(contents(broken)).toEqual(contents(whole));

  await run("sod", { ...options, out: moved, resume: true, backend: "cpu" });
  const [onGpu, onCpu] = [whole, moved].map((out) => readCsv(join(out, "history.csv")).at(-1));
  expect(onCpu.kinetic_energy / onGpu.kinetic_energy).toBeCloseTo(1, 2);
});

test("a later end time goes on from a finished run as if it had been the end all along", async () => {
  const [whole, extended] = [newFolder(), newFolder()];
  await run(input, onTube({ out: whole }));
  await run(input, onTube({ out: extended, set: ["time.end=0.015"] }));
  for (let again = 0; again < 2; again++) {
    await run(input, onTube({ out: extended, resume: true, set: ["time.end=0.02"] }));
    expect(results(extended)).toEqual(results(whole));
  }
});

test("another order and other scales keep the state, and other columns keep the old rows", async () => {
  const out = copyOfPaused();
  const before = readCsv(join(out, "history.csv"));
  const set = ["scheme.order=4", "initial.rho=1000", "output.probes=[[0.3, 0.01]]"];
  const { notices } = await run(input, onTube({ out, resume: true, steps: 0, set }));
  const [row] = readCsv(join(out, "history.csv"));
  for (const [name, value] of Object.entries(before.at(-1))) expect(row[name], name).toBeCloseTo(value, 11);
  const [moved] = /history_to_step_\d+\.csv/.exec(notices.join());
  expect(readCsv(join(out, moved))).toEqual(before.slice(0, -1));
});

test("a history that an editor saved again resumes as a clean one does", async () => {
  const [clean, edited] = [copyOfPaused(), copyOfPaused()];
  const path = join(edited, "history.csv");
  writeFileSync(path, `\uFEFF${readFileSync(path, "utf8").trimEnd().replaceAll("\n", "\r\n")}`);
  for (const out of [clean, edited]) await run(input, onTube({ out, resume: true, steps: 4 }));
  expect(contents(edited)).toEqual(contents(clean));
});

const bent = tube(20);
bent.nodes[5][0] += 1e-6;
const advection = {
  time: input.time,
  equations: { type: "advection", velocity: [1, 0] },
  initial: { q: "x" },
  boundary: [{ type: "outflow" }],
};

test.each([
  [/another mesh, with 20 cells in 2D, not 21/, input, { mesh: tube(21) }],
  [/another mesh, with as many cells/, input, { mesh: bent }],
  [/gamma = 1.4, not 1.3/, input, { set: ["equations.gamma=1.3"] }],
  [/euler, not advection/, advection, {}],
  [/past time.end/, input, { set: ["time.end=1e-5"] }],
])("refuses, and changes nothing: %s", async (message, other, options) => {
  const before = contents(paused);
  const error = await run(other, onTube({ out: paused, resume: true, ...options })).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
  expect(contents(paused)).toEqual(before);
});

test("an advection velocity may be written another way, but not be another", async () => {
  const out = newFolder();
  await run(advection, onTube({ out, steps: 0 }));
  const withVelocity = (velocity) =>
    run(advection, onTube({ out, resume: true, set: [`equations.velocity=${velocity}`] }));
  await expect(withVelocity('["1 + x", 0]')).rejects.toThrow(/another equations.velocity/);
  expect((await withVelocity('["(1 + x) - x", 0]')).status).toBe("finished");
});

test("any flipped bit or cut is noticed", async () => {
  const good = readFileSync(join(paused, "checkpoint.teno"));
  const path = join(copyOfPaused(), "checkpoint.teno");
  const place = fc.nat(good.length - 1);
  await fc.assert(
    fc.asyncProperty(place, fc.nat(7), fc.boolean(), async (at, bit, cut) => {
      writeFileSync(path, cut ? good.subarray(0, at) : good.with(at, good[at] ^ (1 << bit)));
      await expect(readCheckpoint(path)).rejects.toMatchObject({
        exitCode: 2,
        message: expect.stringMatching(/damaged/),
      });
    }),
    { seed: 11, numRuns: 200 },
  );
});

// The fixture is this case after 7 steps. It must never be made again: it stands for users' files.
test("a checkpoint of format version 1 opens and resumes, alone in its folder", async () => {
  const out = newFolder();
  mkdirSync(out);
  copyFileSync(new URL("version-1.teno", import.meta.url), join(out, "checkpoint.teno"));
  const summary = await run(input, onTube({ out, resume: true }));
  expect(summary).toMatchObject({ status: "finished", resumedFrom: 7, solution: "solution_0004.vtu" });
  const series = parsePvd(readFileSync(join(out, "solution.pvd"), "utf8"));
  expect(series.map(({ time }) => time)).toEqual([0.01, 0.015, 0.02]);
  const last = readCsv(join(out, "history.csv")).at(-1);
  expect(last.mass).toBeCloseTo(1.125 / 20, 12);
  const fresh = await Simulation.create(input, onTube());
  await fresh.advance();
  expect(last.kinetic_energy / (await fresh.measure()).kinetic_energy).toBeCloseTo(1, 1);
  await fresh.dispose();
});
