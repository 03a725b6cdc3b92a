import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PROFILES, referenceSolution } from "../../tests/support/references.js";
import { OUT } from "./runs.js";

const CELLS = 4000;

function writeTable(name, file) {
  const { dimension = 1, length = 1 } = PROFILES[name] ?? {};
  const solution = referenceSolution(name, { cells: CELLS });
  const positions = Array.from({ length: CELLS + 1 }, (_, i) => (i * length) / CELLS);
  const rows = [
    [dimension > 1 ? "radius" : "x", "rho", "u", "p"],
    ...positions.map((x) => [x, ...solution(x)]),
  ];
  mkdirSync(OUT, { recursive: true });
  writeFileSync(file, `${rows.join("\n")}\n`);
  console.error(`Wrote ${file}`);
}

/** A case's true profile as a table for `teno plot --reference`, written if need be, and as a function. */
export function reference(name) {
  const file = join(OUT, `${name}-reference.csv`);
  if (!existsSync(file)) writeTable(name, file);
  const lines = readFileSync(file, "utf8").trimEnd().split("\n").slice(1);
  const rows = lines.map((line) => line.split(",").map(Number));
  const nearestRow = (x) => rows[Math.min(Math.round(x / rows[1][0]), rows.length - 1)].slice(1);
  return { solution: nearestRow, option: `--reference ${file}` };
}
