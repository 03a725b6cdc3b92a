import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parsePvd } from "../../src/output/pvd.ts";
import { readCheckpoint } from "../../src/run/checkpoint-file.ts";
import { contents, MAIN, QUICK, readCsv, readSummary, SMALL, scratch, sets, start, teno } from "./support.js";

const newFolder = scratch();
const onUnix = test.skipIf(process.platform === "win32");
const ON_CPU = ["--backend", "cpu", ...sets(QUICK)];

test("--json prints the summary and nothing else", async () => {
  const out = newFolder();
  const { code, stdout, stderr } = await teno(
    "run",
    "sod",
    ...sets(SMALL),
    "--out",
    out,
    "--steps",
    "3",
    "--json",
  ).ended;
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toEqual(readSummary(out));
  expect(JSON.parse(stdout)).toMatchObject({
    status: "stopped",
    steps: 3,
    backend: "gpu",
    case: "sod",
    ranks: 1,
  });
  expect(stderr).toMatch(/^sod: \d+ cells, TENO5, gpu back end on /m);
});

test.each([
  [["sod", "--steps", "1.5"], /whole number/],
  [["sod", "--resume", "--overwrite"], /exclude each other/],
])("%j exits with 2 and no stack trace", async (args, message) => {
  const { code, stdout, stderr } = await teno("run", ...args, "--out", newFolder()).ended;
  expect([code, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

onUnix.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s leaves a checkpoint of the last step and exits with %i", async (signal, exitCode) => {
  const out = newFolder();
  const args = ["run", "sod", ...ON_CPU, "--set", "time.end=1e6", "--out", out, "--json"];
  const { child, spoke, ended } = teno(...args);
  await spoke;
  try {
    if (signal === "SIGINT") {
      const rival = await teno(...args, "--resume").ended;
      expect(rival).toMatchObject({ code: 2, stderr: expect.stringContaining(`process ${child.pid}`) });
    }
  } finally {
    child.kill(signal);
  }
  const { code, stdout } = await ended;
  expect(code).toBe(exitCode);
  const { step } = await readCheckpoint(join(out, "checkpoint.teno"));
  expect(JSON.parse(stdout)).toMatchObject({ status: "stopped", steps: step });
  expect(readdirSync(out)).not.toContain(".teno.lock");
});

onUnix("a write that the system refuses ends with a message, and leaves the last checkpoint", async () => {
  const out = newFolder();
  const args = ["run", "sod", ...ON_CPU, "--out", out];
  await teno(...args, "--steps", "2").ended;
  const limited = ["-c", 'ulimit -f 2 && exec "$@"', "sh", process.execPath, MAIN, ...args, "--resume"];
  const { code, stderr } = await start("sh", limited).ended;
  expect(code).toBe(1);
  expect(stderr).toMatch(/error: Cannot write .* larger than the system allows/);
  expect((await readCheckpoint(join(out, "checkpoint.teno"))).step).toBe(2);
});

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

// With a checkpoint after every batch, most kills land in or between writes.
test.each([
  ["cpu", 20, [...QUICK, "time.end=2"]],
  ["gpu", 2, [...SMALL, "time.end=0.2"]],
])(
  "on the %s, a run killed at %i seeded random moments resumes to the same bits",
  async (backend, kills, set) => {
    const output = ["output.every=0.04", "output.checkpoint=1e-9", "output.history=3"];
    const args = (out) => ["run", "sod", "--backend", backend, ...sets([...set, ...output]), "--out", out];
    const whole = newFolder();
    expect((await teno(...args(whole)).ended).code).toBe(0);
    const delays = fc.sample(fc.noBias(fc.nat(100)), { seed: 20, numRuns: 400 });
    let killed = 0;
    while (killed < kills) {
      const out = newFolder();
      for (let flags = []; ; flags = ["--resume"]) {
        const { child, spoke, ended } = teno(...args(out), ...flags);
        if (killed < kills) {
          await spoke.then(() => sleep(delays.pop()));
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
  },
);
