import { spawnSync } from "node:child_process";
import { openSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readCheckpoint } from "../../../src/node/run/checkpoint-file.ts";
import { MAIN, QUICK, readSummary, SMALL, scratch, sets, start, teno } from "../../support/runs.js";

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
  const { child, started, ended } = teno(...args);
  await started;
  try {
    if (signal === "SIGINT") {
      const rival = await teno(...args, "--resume").ended;
      expect(rival).toMatchObject({ code: 2, stderr: expect.stringContaining("Another run") });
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

test.each([
  ["running away", ["source.energy=0.01/(0.5001 - t)^3", "time.end=0.5"], 5],
  ["out of steps", ["time.steady=true", "time.steps=5", "output.every="], 5],
])("a run that ends %s tells it by its exit code", async (_, set, expected) => {
  const out = newFolder();
  const { code } = await teno("run", "sod", ...ON_CPU, ...sets(set), "--out", out).ended;
  expect([code, readSummary(out).solution !== undefined]).toEqual([expected, true]);
});

test.skipIf(process.platform !== "linux")("a report that meets a full disk is a failure", async () => {
  const stdio = ["ignore", openSync("/dev/full", "w"), "pipe"];
  const { status, stderr } = spawnSync(process.execPath, [MAIN, "cases", "--json"], { stdio });
  expect([status, String(stderr)]).toEqual([1, expect.stringContaining("disk is full")]);
});
