// A run that commit ffef13a wrote, with time sums, a scalar and its boundaries' memory.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../src/index.ts";
import { readSnapshot } from "../../src/node/plot/run-folder.ts";
import { readSummary, scratch } from "../support/runs.js";
import { largestDifference } from "../support/solver.js";

const RELEASED = join(import.meta.dirname, "version-2/duct");
const newFolder = scratch();

test("a checkpoint of version 2 gives back its fields and their means, and runs on to the end", async () => {
  const out = newFolder();
  cpSync(join(RELEASED, "checkpoint.teno"), join(out, "checkpoint.teno"));
  const resume = (options) => run(`${RELEASED}.toml`, { backend: "cpu", out, resume: true, ...options });
  const { solution } = await resume({ steps: 0 });
  const ours = (await readSnapshot(join(out, solution))).fields;
  const theirs = (await readSnapshot(join(RELEASED, readSummary(RELEASED).solution))).fields;
  expect(Object.keys(theirs)).toContain("dye-mean");
  for (const [name, values] of Object.entries(theirs))
    expect(largestDifference(values, ours[name]), name).toBeLessThan(1e-13);
  expect(await resume()).toMatchObject({ status: "finished", time: 0.5, resumedFrom: 3 });
});
