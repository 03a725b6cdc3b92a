import { once } from "node:events";
import { existsSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { DeviceError, DeviceLostError } from "../../../src/common/errors.ts";
import { createEngine } from "../../../src/node/engines/backends.ts";
import { run, runToOutcome } from "../../../src/node/run/run.ts";
import { contents, QUICK, scratch } from "../../support/runs.js";
import { NO_INTERRUPTS, prepare, withRanks } from "./local-ranks.js";

const newFolder = scratch();
const { problem, initialState } = await prepare("sod", ...QUICK);
const CPU = { backend: "cpu" };

/** Engines on the host, of which rank 1's throws in one method from a given call on, until `heals`. */
function faultyEngines(method, error, { from = 1, heals = false } = {}) {
  let calls = 0;
  return (rank) => async (problem, domain, options) => {
    const made = await createEngine(problem, domain, { ...options, ...CPU });
    const sound = made.engine[method].bind(made.engine);
    made.engine[method] = (...inputs) => {
      if (rank === 1 && (heals ? ++calls === from : ++calls >= from)) throw error;
      return sound(...inputs);
    };
    return made;
  };
}

test.each([
  "load",
  "start",
  "reconstruct",
  "update",
  "commit",
  "control",
  "status",
  "readState",
  "readTroubled",
])("one rank's failure in %s reaches rank 0, and leaves no rank waiting", async (method) => {
  const lead = async (open) => {
    const backend = await open(problem, CPU);
    await backend.load(initialState, { step: 0, time: 0 });
    await backend.advance(2, Infinity);
    await backend.read();
    await backend.troubled();
  };
  const engineFor = faultyEngines(method, new DeviceError("Out of memory."));
  await expect(withRanks(3, lead, { engineFor })).rejects.toMatchObject({
    name: "DeviceError",
    exitCode: 4,
    message: "Rank 1: Out of memory.",
  });
});

test("a rank that fails to set up calls off the others' set-up", async () => {
  const engineFor =
    (rank) =>
    async (_problem, _domain, { signal }) => {
      if (rank === 2) throw new DeviceError("No adapter.");
      await once(signal, "abort");
      throw signal.reason;
    };
  await expect(withRanks(3, (open) => open(problem, CPU), { engineFor })).rejects.toThrow(
    "Rank 2: No adapter.",
  );
});

test("ranks with and without an adapter do not mix", async () => {
  const engineFor = (rank) => async (problem, domain, options) => {
    const made = await createEngine(problem, domain, { ...options, ...CPU });
    if (rank === 0) made.engine.kind = "gpu";
    return made;
  };
  await expect(withRanks(2, (open) => open(problem, {}), { engineFor })).rejects.toThrow(
    /^Rank 1: There is no WebGPU adapter here/,
  );
});

test("a signal to any rank is heard by rank 0", async () => {
  const heard = [];
  const interruptsFor = (rank) => ({
    ...NO_INTERRUPTS,
    received: () => (rank === 2 ? 15 : 0),
    relay: (signalNumber) => rank === 0 && heard.push(signalNumber),
  });
  await withRanks(3, (open) => open(problem, CPU), { interruptsFor });
  expect(new Set(heard)).toEqual(new Set([15]));
});

test("after one rank loses its device, the run ends with a single device's files", async () => {
  const [single, spread] = [newFolder(), newFolder()];
  const options = { ...CPU, set: [...QUICK, 'output.forces=["ymin"]', "output.probes=[[0.6, 0.1]]"] };
  await run("sod", { ...options, out: single });
  const engineFor = faultyEngines("update", new DeviceLostError("Lost."), { from: 20, heals: true });
  const lead = (openBackend) => runToOutcome("sod", { ...options, out: spread }, { openBackend });
  const { summary } = await withRanks(3, lead, { engineFor });
  expect(summary).toMatchObject({ status: "finished", ranks: 3, partition: { method: "hilbert" } });
  expect(summary.notices.join()).toMatch(/device was lost/);
  expect(contents(spread)).toEqual(contents(single));
});

test("the library refuses to write one copy for each rank", async () => {
  const out = newFolder();
  onTestFinished(() => vi.unstubAllEnvs());
  vi.stubEnv("PMI_RANK", "0").stubEnv("PMI_SIZE", "2");
  await expect(run("sod", { out })).rejects.toThrow(/TENO_MPI=off/);
  expect(existsSync(out)).toBe(false);
});
