import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const MAIN = join(ROOT, "dist/src/cli/main.js");

/** For tests that count steps, and whose subject is not the stepping. */
export const SHORT_STEPS = ["time.integrator=ssprk3", "time.cfl=0.4"];

/** Every GPU test runs Sod's tube on this mesh, so that the driver compiles its shaders once. */
export const SMALL = ["mesh.h=0.05", ...SHORT_STEPS];
export const QUICK = ["mesh.h=0.1", "scheme.order=3", "scheme.variables=conserved", ...SHORT_STEPS];

/** Returns a function that names a new folder, inside one that goes when the tests end. */
export function scratch() {
  const root = mkdtempSync(join(tmpdir(), "teno é "));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  let count = 0;
  return () => join(root, String(count++));
}

export const hashOf = (path) => createHash("sha256").update(readFileSync(path)).digest("hex");

/** A hash of each file, but for what stops left. Of the summary, with its timings, and of `others`, only the presence counts. */
export function contents(folder, ...others) {
  const files = readdirSync(folder).filter((file) => !/^(stopped_at|run_inputs)/.test(file));
  const isSkipped = (file) => ["summary.json", ...others].includes(file);
  return Object.fromEntries(files.map((file) => [file, isSkipped(file) || hashOf(join(folder, file))]));
}

/** The same, but for the files that say how the case was changed. */
export const results = (folder) => contents(folder, "checkpoint.teno", "resolved.toml");

export function readCsv(path) {
  const [header, ...rows] = readFileSync(path, "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((row) => Object.fromEntries(header.map((name, column) => [name, Number(row[column])])));
}

export const readSummary = (folder) => JSON.parse(readFileSync(join(folder, "summary.json"), "utf8"));

/** Starts a program. `started` resolves at the opening line of a run, and `ended` with how it ended. */
export function start(command, args, options) {
  const child = spawn(command, args, options);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  const ended = new Promise((resolve) =>
    child.on("close", (code, signal) => resolve({ code, signal, ...output })),
  );
  const opened = new Promise((resolve) =>
    child.stderr.on("data", () => / back end/.test(output.stderr) && resolve()),
  );
  return { child, started: Promise.race([opened, ended]), ended };
}

export const node = (args, options) => start(process.execPath, args, options);
export const teno = (...args) => node([MAIN, ...args]);
export const sets = (assignments) => assignments.flatMap((assignment) => ["--set", assignment]);

/** A row of `count` squares along the unit interval. */
export function tube(count) {
  return {
    nodes: Array.from({ length: 2 * count + 2 }, (_, i) => [Math.floor(i / 2) / count, (i % 2) / count]),
    cells: Array.from({ length: count }, (_, i) => [2 * i, 2 * i + 2, 2 * i + 3, 2 * i + 1]),
    boundaries: { left: [[0, 1]], right: [[2 * count, 2 * count + 1]] },
  };
}

export const CLOSED_TUBE = {
  scheme: { order: 3 },
  time: { end: 0.1, cfl: 0.4 },
  initial: { rho: "x < 0.5 ? 2 : 0.25", p: "x < 0.5 ? 300 : 30" },
  boundary: [{ type: "wall" }],
};

/** Supersonic inflow sweeps out a tube's first content, and leaves density 2 everywhere. */
export const STEADY_TUBE = {
  scheme: { order: 3 },
  time: { steady: true, tolerance: 1e-6, steps: 2000 },
  initial: { rho: 1, u: 3, p: 1 },
  boundary: [
    { on: "left", type: "state", rho: 2, u: 3, p: 1 },
    { on: "right", type: "outflow" },
    { type: "wall" },
  ],
};
