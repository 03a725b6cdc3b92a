import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../../../src/index.ts";
import { LOCK_FILE } from "../../../../src/node/run/lock.ts";
import { CLOSED_TUBE, scratch, tube } from "../../../support/runs.js";

const newFolder = scratch();

test("of two runs started at once in one folder, one is refused", async () => {
  const options = { mesh: tube(20), backend: "cpu", out: newFolder(), overwrite: true, steps: 2 };
  const results = await Promise.allSettled([run(CLOSED_TUBE, options), run(CLOSED_TUBE, options)]);
  expect(results.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
  expect(results.find(({ reason }) => reason).reason.message).toMatch(/Another run is writing/);
});

test("a run killed during set-up resumes from the start", async () => {
  const folder = newFolder();
  mkdirSync(folder);
  writeFileSync(join(folder, LOCK_FILE), "");
  const summary = await run(CLOSED_TUBE, {
    mesh: tube(20),
    backend: "cpu",
    out: folder,
    resume: true,
    steps: 2,
  });
  expect(summary.steps).toBe(2);
});

test("a run that has lost its lock writes nothing more, and leaves the new lock alone", async () => {
  const out = newFolder();
  const path = join(out, LOCK_FILE);
  const onProgress = () => {
    rmSync(path);
    writeFileSync(path, "another's");
  };
  await expect(run(CLOSED_TUBE, { mesh: tube(20), backend: "cpu", out, onProgress })).rejects.toThrow(
    /took it over/,
  );
  expect(readFileSync(path, "utf8")).toBe("another's");
  expect(() => readFileSync(join(out, "summary.json"))).toThrow(/ENOENT/);
});
