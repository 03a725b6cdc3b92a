import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { HEADLINE } from "../../../src/bench/plan.ts";
import { benchText } from "../../../src/cli/commands/bench-table.ts";
import { saveFile } from "../../../src/node/files/atomic-file.ts";
import { scratch, teno } from "../../support/runs.js";

const MAIN = fileURLToPath(new URL("../../../dist/src/cli/main.js", import.meta.url));
const SMALL = "--orders 3 --variables conserved --repeats 2 --steps 3 --no-bandwidth --json";

const newFolder = scratch();
const bench = (flags) =>
  spawnSync(process.execPath, [MAIN, "bench", ...flags.split(" ")], { encoding: "utf8", timeout: 150_000 });

test("a GPU row reports a checked run, by kernel too", () => {
  const { status, stdout } = bench(`${SMALL} --cells 300 --backend gpu --finish skip`);
  expect(status).toBe(0);
  const report = JSON.parse(stdout);
  expect(report).toMatchObject({ backend: "gpu", bandwidth: null, repeats: 2, failures: [] });
  const [row] = report.rows;
  expect(row).toMatchObject({
    case: "khi-varying",
    order: 3,
    steps: 3,
    bandwidthShare: null,
    finish: null,
    validity: { changedShare: 1 },
  });
  expect(row.deviceBytesPerCell * row.cells).toBeCloseTo(row.deviceBytes);
  expect(row.bytesPerSecond * 1e-9 * row.wallNsPerCellStep.median).toBeCloseTo(3 * row.bytesPerCellStage);
  expect(row.grindNs).toBeCloseTo(row.wallNsPerCellStep.median / 12);
  expect(Object.values(row.kernelNsPerCellStep).reduce((a, b) => a + b)).toBeCloseTo(
    row.wallNsPerCellStep.median,
  );
  expect(report.warnings.join().includes("spread")).toBe(row.wallNsPerCellStep.spread > 0.1);
  expect(report).toMatchObject({
    date: expect.stringMatching(/^\d{4}-/),
    api: expect.any(String),
    driver: expect.any(String),
  });
  expect(report.host.dispatchesPerStage).toBeGreaterThan(5);
  const text = benchText(report);
  expect(Object.keys(row.kernelNsPerCellStep).length).toBeGreaterThan(1);
  for (const kernel of Object.keys(row.kernelNsPerCellStep)) expect(text).toContain(kernel);
  expect(text).not.toMatch(/NaN|undefined|null|uniform regions/);
});

test("a row that cannot run fails alone, and uniform cases get a table of their own", () => {
  const { status, stdout, stderr } = bench(`${SMALL} --cases DMR --cells 1e12,200 --backend cpu`);
  expect(status).toBe(2);
  expect(stderr).toMatch(/error: dmr, TENO3, conserved, 1,000,000,000,000 cells/);
  const report = JSON.parse(stdout);
  expect(report.failures).toMatchObject([{ cells: 1e12, exitCode: 2 }]);
  expect(report.rows).toMatchObject([{ case: "dmr", varying: false, kernelNsPerCellStep: null }]);
  expect(report.rows[0].finish.steps).toBeGreaterThan(2);
  expect(benchText(report)).toMatch(/uniform regions.*Time to finish.*(measured|projected from)/s);
  expect(benchText(report)).not.toMatch(/varying|by kernel/);
});

test("two reports are compared row by row, and a file that is none is refused", async () => {
  const row = (order, median) => ({
    ...HEADLINE,
    order,
    cells: 1000,
    wallNsPerCellStep: { median },
    setupWallNsPerCell: 5,
  });
  const [a, b, bad] = ["a", "b", "c"].map((name) => join(newFolder(), name));
  await saveFile(a, JSON.stringify({ version: "1", adapter: null, rows: [row(3, 100), row(4, 300)] }));
  await saveFile(
    b,
    JSON.stringify({ version: "2", adapter: { name: "card" }, rows: [row(4, 120), row(5, 9)] }),
  );
  await saveFile(bad, "{}");
  const { rows } = JSON.parse((await teno("bench", "--compare", a, b, "--json").ended).stdout);
  expect(rows.map(({ order, wallNsPerCellStep }) => [order, wallNsPerCellStep.ratio])).toEqual([
    [3, null],
    [4, 2.5],
    [5, null],
  ]);
  expect((await teno("bench", "--compare", a, b).ended).stdout).toMatch(/on card.*TENO4.* 2\.50/s);
  expect(await teno("bench", "--compare", a, bad).ended).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("not a benchmark"),
  });
});

test.each([
  ["--check --cells 500", 2, "cannot be used with"],
  ["--orders 5,9", 2, "Choose from 3, 4, 5, 6, 7"],
  ["--backend cpu --adapter llvmpipe", 2, "uses no adapter"],
  ["--adapter abacus", 4, "SwiftShader"],
])("%s exits with %i and says why", (flags, status, reason) => {
  expect(bench(flags)).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(reason) });
});
