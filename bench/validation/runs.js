import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildMesh } from "../../dist/src/mesh/build.js";
import { readVtu } from "../../dist/src/output/vtu-reader.js";
import { listCells } from "../../tests/support/flow-measures.js";
import { readCsv } from "../../tests/support/runs.js";

const MAIN = fileURLToPath(new URL("../../dist/src/cli/main.js", import.meta.url));
export const OUT = "out/validation";

export const ORDERS = [3, 4, 5, 6];

/** Settings from the command line, which replace the scripts' own. */
const OVERRIDES = process.argv.slice(2).filter((word) => word.includes("="));

export const scheme = (type, order) => [`scheme.type=${type}`, `scheme.order=${order}`];

export const TENOS_AND_RIVALS = [
  ...ORDERS.map((order) => scheme("teno", order)),
  scheme("cweno", 5),
  scheme("weno", 5),
];

function teno(...args) {
  return spawnSync(process.execPath, [MAIN, ...args], { stdio: ["ignore", "ignore", "inherit"] }).status;
}

function readSummary(folder) {
  const path = join(folder, "summary.json");
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined;
}

/** Runs a case into a folder named after its settings, unless that holds the result already. */
export function solve(input, ...settings) {
  const set = [...settings.flat(), ...OVERRIDES];
  const name = [basename(input), ...set.toSorted()].join("_").replace(/\b(mesh|scheme)\./g, "");
  const folder = join(OUT, name.replace(/[^\w.=]+/g, "-"));
  if (!["finished", "failed"].includes(readSummary(folder)?.status)) {
    const args = ["run", input, ...set.flatMap((text) => ["--set", text]), "--out", folder, "--overwrite"];
    console.error(`teno ${args.join(" ")}`);
    // A breakdown is a result too.
    if (![0, 3].includes(teno(...args))) process.exit(1);
  }
  return { folder, ...readSummary(folder) };
}

export const readHistory = ({ folder }) => readCsv(join(folder, "history.csv"));

/** The cells of a run's last snapshot. */
export async function readCells({ folder, solution }) {
  const bytes = readFileSync(join(folder, solution));
  const read = async (position, length) => new Uint8Array(bytes.subarray(position, position + length));
  const { mesh, fields } = await readVtu({ name: solution, size: bytes.length, read });
  return listCells(buildMesh({ ...mesh, groups: [], notices: [] }), fields);
}

/** Prints a Markdown table with a line for each run that finished: its scheme, then `measure(cells, run)`. */
export async function tabulate(runs, measure) {
  const printRow = (values) => console.log(`| ${values.join(" | ")} |`);
  for (const run of runs) {
    const name = run.label ?? `${run.scheme.type.toUpperCase()}${run.scheme.order}`;
    if (run.status === "failed") {
      printRow([name, `broke down at t = ${run.time}`]);
      continue;
    }
    const columns = await measure(await readCells(run), run);
    if (run === runs[0]) {
      printRow(["Run", "Cells", ...Object.keys(columns)]);
      printRow(["---", "---", ...Object.keys(columns).fill("---")]);
    }
    printRow([name, run.cells.toLocaleString("en-US"), ...Object.values(columns)]);
  }
  console.log();
}

export const percent = (share) => `${(100 * share).toFixed(1)}%`;
export const scientific = (value) => value.toExponential(2);

/** Draws runs as NAME.png. `options` is a command line; words with spaces go in `more`. */
export function plot(name, runs, options = "", ...more) {
  const picture = join(OUT, `${name}.png`);
  const words = [...options.split(" ").filter(Boolean), ...more];
  if (teno("plot", ...runs.map((run) => run.folder), ...words, "--out", picture) !== 0) process.exit(1);
  console.error(`Drew ${picture}`);
}
