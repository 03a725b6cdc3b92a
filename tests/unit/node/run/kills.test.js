import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parsePvd } from "../../../../src/output/pvd.ts";
import { contents, QUICK, readCsv, scratch, sets, teno } from "../../../support/runs.js";

const KILLS = 20;
/** Each start of a device takes a while, so only .ci/run asks for the GPU. */
const BACKEND = process.env.TENO_TEST_BACKEND ?? "cpu";
const newFolder = scratch();

function expectReadable(out) {
  const path = (file) => join(out, file);
  if (existsSync(path("solution.pvd"))) {
    for (const { file } of parsePvd(readFileSync(path("solution.pvd"), "utf8"))) {
      expect(readFileSync(path(file), "latin1")).toMatch(/<\/VTKFile>\n$/);
    }
  }
  if (existsSync(path("history.csv")))
    expect(readCsv(path("history.csv")).flatMap(Object.values)).not.toContain(Number.NaN);
}

async function nextCheckpoint(out, child) {
  const stamp = () => statSync(join(out, "checkpoint.teno"), { throwIfNoEntry: false })?.mtimeMs;
  for (const first = stamp(); stamp() === first && child.exitCode === null; ) await sleep(10);
}

// With a checkpoint after every batch, most kills land in or between writes.
test(`a run on the ${BACKEND} killed at ${KILLS} seeded random moments resumes to the same bits`, async () => {
  const set = [...QUICK, "output.every=0.1", "output.checkpoint=1e-9", "output.history=3", "time.end=2"];
  const args = (out) => ["run", "sod", "--backend", BACKEND, ...sets(set), "--out", out];
  const whole = newFolder();
  expect((await teno(...args(whole)).ended).code).toBe(0);
  const delays = fc.sample(fc.noBias(fc.nat(100)), { seed: 20, numRuns: 400 });
  let killed = 0;
  while (killed < KILLS) {
    const out = newFolder();
    for (let flags = []; ; flags = ["--resume"]) {
      const { child, started, ended } = teno(...args(out), ...flags);
      if (killed < KILLS) {
        await started;
        // Two kills in three wait for new work, so that on a slow machine too they spread over the run.
        if (killed % 3 > 0) await nextCheckpoint(out, child);
        await sleep(delays.pop());
        child.kill("SIGKILL");
      }
      const { code, signal, stderr } = await ended;
      if (code === 0) break;
      expect(signal, stderr).toBe("SIGKILL");
      killed++;
      expectReadable(out);
    }
    expect(contents(out)).toEqual(contents(whole));
  }
}, 600_000);
