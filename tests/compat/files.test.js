// The case files, checkpoints and meshes of release 0.1.0 keep opening, whole.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { run, Simulation } from "../../src/index.ts";
import { readSnapshot } from "../../src/node/plot/run-folder.ts";
import { readCsv, readSummary, scratch } from "../support/runs.js";
import { largestDifference } from "../support/solver.js";
import { meshFingerprint } from "./fingerprint.js";
import { CASES, MESHES, outline, RELEASE, readAnswers, STILL_GAS } from "./release.js";

const answers = readAnswers();
const newFolder = scratch();
const largest = (values) => Math.max(...values.map(Math.abs));
const columnsOf = (path) => readFileSync(path, "utf8").split("\n")[0].split(",");

describe.each(CASES)("%s.toml", (name) => {
  const file = join(RELEASE, `${name}.toml`);
  const released = join(RELEASE, name);
  const { start, end } = answers.cases[name];

  async function resume(options) {
    const out = newFolder();
    cpSync(released, out, { recursive: true });
    const summary = await run(file, { backend: "cpu", out, resume: true, ...options });
    return { out, summary, ...(await readSnapshot(join(out, summary.solution))) };
  }

  test("gives the same initial state, on cells with straight sides", async () => {
    const simulation = await Simulation.create(file, { backend: "cpu", set: ["mesh.curved=false"] });
    const { density, q } = await simulation.fields();
    await simulation.dispose();
    expect(Array.from(density ?? q)).toEqual(start.map((value) => expect.closeTo(value, 9)));
  });

  test("its checkpoint alone gives back the fields and the time of the release's snapshot", async () => {
    const out = newFolder();
    cpSync(join(released, "checkpoint.teno"), join(out, "checkpoint.teno"));
    const summary = await run(file, { backend: "cpu", out, resume: true, steps: 0 });
    const { solution, steps, time } = readSummary(released);
    expect(summary).toMatchObject({ steps, time, resumedFrom: steps });
    const ours = (await readSnapshot(join(out, summary.solution))).fields;
    for (const [field, values] of Object.entries((await readSnapshot(join(released, solution))).fields)) {
      expect(ours[field]).toHaveLength(values.length);
      expect(largestDifference(values, ours[field]), field).toBeLessThan(1e-13 * largest(values));
    }
  });

  test("its run goes on to the release's answer, and keeps its files, columns and rows", async () => {
    const { out, summary, fields } = await resume();
    expect(summary.status).toBe("finished");
    // The method may improve, so the answer is held only to a share of how far it has moved.
    expect(largestDifference(end, fields.density ?? fields.q)).toBeLessThan(
      0.1 * largestDifference(end, start),
    );
    expect(readdirSync(out)).toEqual(expect.arrayContaining(readdirSync(released)));
    expect(outline(readSummary(out))).toEqual(expect.arrayContaining(outline(readSummary(released))));
    for (const table of readdirSync(released).filter((entry) => entry.endsWith(".csv")))
      expect(columnsOf(join(out, table))).toEqual(expect.arrayContaining(columnsOf(join(released, table))));
    // The last row of a stopped run lasts only if it was due anyway.
    const rows = readCsv(join(released, "history.csv")).slice(0, -1);
    expect(readCsv(join(out, "history.csv")).slice(0, rows.length)).toMatchObject(rows);
  });
});

test.each(MESHES)("%s generates the same mesh", async (settings) => {
  expect(await meshFingerprint(STILL_GAS, settings.split(" "))).toEqual(answers.meshes[settings]);
});
