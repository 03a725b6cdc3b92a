import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { BreakdownError, DeviceLostError, OutputError, run, Simulation } from "../../../../src/index.ts";
import { readCheckpoint } from "../../../../src/node/run/checkpoint-file.ts";
import { CLOSED_TUBE, contents, readCsv, readSummary, SMALL, scratch, tube } from "../../../support/runs.js";

/** The real modules run; these hooks let a test reach the device, the back end and the disk. */
const hooks = vi.hoisted(() => ({}));

vi.mock("../../../../src/node/adapters/dawn.ts", async (original) => {
  const dawn = await original();
  const acquireDevice = async (options) => {
    hooks.acquired = await dawn.acquireDevice(options);
    return hooks.acquired;
  };
  return { ...dawn, acquireDevice };
});

vi.mock("../../../../src/node/engines/backends.ts", async (original) => {
  const backends = await original();
  const createBackend = async (...inputs) => {
    const backend = await backends.createBackend(...inputs);
    hooks.onBackend?.(backend);
    return backend;
  };
  return { ...backends, createBackend };
});

vi.mock("node:fs/promises", async (original) => {
  const files = await original();
  const writeFile = async (file, content) => {
    if (hooks.writesLeft === undefined || hooks.writesLeft-- > 0) return files.writeFile(file, content);
    await files.writeFile(file, "half of it");
    throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
  };
  const appendFile = async (file, ...rest) => {
    if (hooks.heldOpen && file.endsWith(hooks.heldOpen))
      throw Object.assign(new Error("busy"), { code: "EBUSY" });
    return hooks.writesLeft === undefined || hooks.writesLeft-- > 0
      ? files.appendFile(file, ...rest)
      : files
          .appendFile(file, "half of it")
          .then(() => Promise.reject(Object.assign(new Error("full"), { code: "ENOSPC" })));
  };
  return { ...files, writeFile, appendFile };
});

afterEach(() => {
  for (const key of Object.keys(hooks)) delete hooks[key];
});

// Drawing would take most of these small runs' time, so the picture's file holds the plain values.
vi.mock("../../../../src/node/plot/raster.ts", () => ({ fieldPicture: (_, values) => values.join() }));

const newFolder = scratch();
const input = { ...CLOSED_TUBE, time: { end: 0.02 }, output: { every: 0.01, history: 1, checkpoint: 1e-9 } };
const onTube = (options) => ({ mesh: tube(20), backend: "cpu", ...options });
const onGpu = { backend: "gpu", set: [...SMALL, "output.every=0.02", "time.end=0.08"] };

test("a destroyed device is replaced, and the run ends with the same files", async () => {
  const [whole, out] = [newFolder(), newFolder()];
  await run("sod", { ...onGpu, out: whole });
  await run("sod", { ...onGpu, out, steps: 3 });
  let destroyed = false;
  const onProgress = ({ time }) => {
    if (time > 0.05 && !destroyed) hooks.acquired.device.destroy();
    destroyed ||= time > 0.05;
  };
  const { notices } = await run("sod", { ...onGpu, out, resume: true, onProgress });
  expect(notices.join()).toMatch(/device was lost; going on from step 3/);
  expect(contents(out)).toEqual(contents(whole));
});

// Each device that comes and goes costs the process some memory for good.
test("simulations that follow each other share one device, and leave no buffers on it", async () => {
  const first = await Simulation.create("sod", onGpu);
  const { device } = hooks.acquired;
  await first.dispose();
  const created = vi.spyOn(device, "createBuffer");
  const second = await Simulation.create("sod", onGpu);
  expect(hooks.acquired.device === device).toBe(true);
  // The first is the probe of whether the device still works.
  const destroyers = created.mock.results.slice(1).map(({ value }) => vi.spyOn(value, "destroy"));
  created.mockRestore();
  await second.dispose();
  expect(destroyers.length).toBeGreaterThan(3);
  for (const destroy of destroyers) expect(destroy).toHaveBeenCalled();
});

test("a device that is lost every time ends the run with exit code 4", async () => {
  const out = newFolder();
  const devices = new Set();
  const onProgress = () => {
    devices.add(hooks.acquired.device);
    hooks.acquired.device.destroy();
  };
  const error = await run("sod", { ...onGpu, out, onProgress }).catch((error) => error);
  expect(error).toBeInstanceOf(DeviceLostError);
  expect(error).toMatchObject({ exitCode: 4, message: expect.stringMatching(/`resume: true`/) });
  expect(devices.size).toBe(4);
  expect(readSummary(out)).toMatchObject({ status: "failed", error: error.message });
});

test("when a write of any kind finds the disk full, the outputs stay whole and the run resumes", async () => {
  const whole = newFolder();
  hooks.writesLeft = 1000;
  await run(input, onTube({ out: whole }));
  const writes = 1000 - hooks.writesLeft;
  for (const writesLeft of [1, 2, 3, 4, 5, writes >> 1, writes - 2, writes - 1]) {
    const out = newFolder();
    hooks.writesLeft = writesLeft;
    const error = await run(input, onTube({ out })).catch((error) => error);
    hooks.writesLeft = undefined;
    expect(error).toBeInstanceOf(OutputError);
    expect(error.message).toMatch(/disk is full/);
    for (const file of Object.keys(contents(out))) {
      expect(readFileSync(join(out, file), "latin1")).not.toMatch(/half of it/);
    }
    await run(input, onTube({ out, resume: true }));
    expect(contents(out)).toEqual(contents(whole));
  }
});

test.each(["during the run", "before a resume"])(
  "rows wait while a spreadsheet holds the history, if it lets go %s",
  async (when) => {
    const [whole, out] = [newFolder(), newFolder()];
    await run(input, onTube({ out: whole }));
    const onProgress = ({ step }) => {
      hooks.heldOpen = step >= 3 && (step < 8 || when === "before a resume") && "history.csv";
    };
    const { status, notices } = await run(input, onTube({ out, onProgress }));
    expect([status, notices.join()]).toEqual(["finished", expect.stringContaining("holds history.csv open")]);
    hooks.heldOpen = false;
    if (when === "before a resume") await run(input, onTube({ out, resume: true }));
    expect(contents(out)).toEqual(contents(whole));
  },
);

async function expectBreakdown(out, pending, symptom) {
  const error = await pending.catch((error) => error);
  expect(error).toBeInstanceOf(BreakdownError);
  expect(error.message).toMatch(/at t = [\d.e-]+ \(step \d+\), in cell \d+ at \(/);
  expect(error.message).toMatch(symptom);
  const summary = readSummary(out);
  expect(summary).toMatchObject({ status: "failed", error: error.message });
  expect(Object.keys(contents(out))).toEqual(expect.arrayContaining([summary.solution, "density.png"]));
  expect(readCsv(join(out, "history.csv")).flatMap(Object.values).every(Number.isFinite)).toBe(true);
  expect((await readCheckpoint(join(out, "checkpoint.teno"))).state.every(Number.isFinite)).toBe(true);
  return summary;
}

test("an inflow that no step can follow is a breakdown", async () => {
  const out = newFolder();
  const boundary = [{ on: "left", type: "state", rho: 2, p: "t < 0.004 ? 300 : 1e16" }, { type: "wall" }];
  const { time } = await expectBreakdown(
    out,
    run({ ...input, boundary }, onTube({ out })),
    /positive|collapsed/,
  );
  expect(time).toBeGreaterThan(0.002);
  expect(time).toBeLessThan(0.005);
});

test("pressure that f32 rounds away is refused, with a pointer to f64", async () => {
  const set = [...SMALL, "initial.u=1", "initial.p=1e-9"];
  await expect(run("sod", { backend: "gpu", set, out: newFolder() })).rejects.toThrow(
    /single precision.*cpu back end/,
  );
});

test("a sound speed beyond any number is bad input", () =>
  expect(run("sod", { set: [...SMALL, "initial.rho=1e-320"], out: newFolder() })).rejects.toThrow(
    /orders of magnitude/,
  ));

test("NaN that a device fails to report is caught on the host, and the last sound state is written", async () => {
  const out = newFolder();
  hooks.onBackend = (backend) => {
    const advance = backend.advance.bind(backend);
    backend.advance = async (...inputs) => {
      const result = await advance(...inputs);
      if (result.time > 0.012) await backend.load((await backend.read()).with(21, Number.NaN), result);
      return result;
    };
  };
  const pending = run({ ...input, output: { every: 0.01 } }, onTube({ out }));
  expect(await expectBreakdown(out, pending, /not finite/)).toMatchObject({ time: 0.01 });
});
