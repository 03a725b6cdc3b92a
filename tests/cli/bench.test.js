import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { benchText } from "../../src/cli/bench-table.ts";

const MAIN = fileURLToPath(new URL("../../dist/src/cli/main.js", import.meta.url));
const SMALL = "--orders 3 --variables conserved --repeats 2 --steps 3 --no-bandwidth --json";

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

test.each([
  ["--orders 5,9", 2, "Choose from 3, 4, 5, 6, 7"],
  ["--backend cpu --adapter llvmpipe", 2, "uses no adapter"],
  ["--adapter abacus", 4, "SwiftShader"],
])("%s exits with %i and says why", (flags, status, reason) => {
  expect(bench(flags)).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(reason) });
});
