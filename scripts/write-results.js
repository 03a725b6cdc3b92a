// Measures the tables and pictures of docs/results again. After `npm run build`, with nothing else busy:
//   node scripts/write-results.js [WORD...]
// A table lies between <!-- results: COMMAND --> and <!-- end -->. With words, only the commands that have one of them run.
import { spawnSync } from "node:child_process";
import {
  copyFileSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { schemeName } from "../dist/src/scheme/options.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const BIOME = join(ROOT, "node_modules/@biomejs/biome/bin/biome");
const BLOCK = /<!-- results: ([^\n]+) -->\n.*?<!-- end -->/gs;

const distinct = (values) => [...new Set(values)];
const count = (value) => Math.round(value).toLocaleString("en-US");
const nameOf = ({ scheme, order }) => schemeName({ type: scheme, order });
const table = (header, rows) =>
  [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");

/** A column for each scheme, and a line for each value of `label`. */
function byScheme(rows, header, label, entry) {
  const names = distinct(rows.map(nameOf));
  const lines = distinct(rows.map((row) => label(row).join(" | "))).map((start) => [
    start,
    ...names.map((name) => {
      const row = rows.find((each) => nameOf(each) === name && label(each).join(" | ") === start);
      return row ? entry(row) + (row.failures.length > 0 ? " **fails**" : "") : "";
    }),
  ]);
  return table([...header, ...names], lines);
}

function verifyTable({ rows, stability }) {
  if (rows.length === 0) {
    const growth = (row) => row.growth?.toFixed(4) ?? "broke down";
    const kind = ({ shape, grid }) => (grid === "plain" ? shape : `${shape}, ${grid}`);
    return byScheme(stability, ["Shape", "Sides"], (row) => [kind(row), row.sides], growth);
  }
  const mesh = ({ shape, h, cells }) => [shape, `1/${Math.round(1 / h)}`, count(cells)];
  const error = ({ l2, l2Order }) =>
    l2.toExponential(2) + (l2Order === null ? "" : ` (${l2Order.toFixed(1)})`);
  const papers = rows
    .filter(({ paper }) => paper)
    .map((row) => ({ ...row, ...row.paper, shape: "the paper's" }));
  return byScheme([...rows, ...papers], ["Mesh", "h", "Cells"], mesh, error);
}

function levelsTable(rows) {
  const share = (value) => `${Math.round(100 * value)}%`;
  return table(
    [
      "Levels",
      "Last cells",
      "Mean cells",
      "Steps",
      "CPU s",
      "Regrids",
      "Ghosts",
      "Bytes a cell and stage",
      "Dispatches a stage",
    ],
    rows.map((row) => [
      row.levels,
      ...[row.cells, row.meanCells, row.steps].map(count),
      row.cpuSeconds.toFixed(1),
      ...[row.regridShare, row.ghostShare].map(share),
      ...[row.bytesPerCellStage, row.dispatchesPerStage].map(count),
    ]),
  );
}

function benchTable({ rows, byLevel }) {
  if (byLevel) return levelsTable(byLevel);
  const columns = {
    Run: (row) => `\`${row.case}\`, ${nameOf(row)}, ${row.pattern}`,
    Cells: (row) => count(row.cells),
    ...(rows[0].finish
      ? {
          Steps: ({ finish }) => `${count(finish.steps)} of \`${finish.integrator}\``,
          "CPU s to finish": ({ finish }) => finish.cpuSeconds.toFixed(1),
        }
      : {
          "CPU µs a cell and step": (row) => (row.cpuNsPerCellStep.median / 1e3).toFixed(1),
          "Set-up, CPU µs a cell": (row) => count(row.setupCpuNsPerCell / 1e3),
        }),
    "Device bytes a cell": (row) => count(row.deviceBytesPerCell),
  };
  const lines = rows.map((row) => Object.values(columns).map((column) => column(row)));
  return table(Object.keys(columns), lines);
}

/** Runs in a new folder, so that no earlier result is used again. A picture replaces that of its name in docs/images. */
function outputOf([program, ...words]) {
  const cwd = mkdtempSync(join(tmpdir(), "teno-results-"));
  const script = program === "teno" ? "dist/src/cli/main.js" : words.shift();
  try {
    const { status, stdout } = spawnSync(process.execPath, [join(ROOT, script), ...words], {
      cwd,
      encoding: "utf8",
      stdio: ["ignore", "pipe", "inherit"],
    });
    for (const name of readdirSync(join(ROOT, "docs/images"))) {
      const drawn = join(cwd, "out/validation", name);
      if (existsSync(drawn)) copyFileSync(drawn, join(ROOT, "docs/images", name));
    }
    if (status !== 0) process.exitCode = 1;
    // A study that fails is a result too.
    return status === 0 || (status === 1 && words[0] === "verify") ? stdout.trim() : "";
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** A script prints Markdown, and `teno` prints JSON or plain text. */
function markdownOf(words, output) {
  if (words[0] !== "teno") return output;
  if (!words.includes("--json")) return `\`\`\`text\n${output}\n\`\`\``;
  return { verify: verifyTable, bench: benchTable }[words[1]](JSON.parse(output));
}

const wanted = process.argv.slice(2);
const blocks = readdirSync(join(ROOT, "docs/results"))
  .map((name) => join(ROOT, "docs/results", name))
  .flatMap((page) =>
    Array.from(readFileSync(page, "utf8").matchAll(BLOCK), ([block, command]) => ({ page, block, command })),
  )
  .filter(({ command }) => wanted.length === 0 || command.split(" ").some((word) => wanted.includes(word)));
if (blocks.length === 0) {
  console.error(`No command in docs/results has the word ${wanted.join(" or ")}.`);
  process.exit(2);
}
for (const { page, block, command } of blocks) {
  console.error(`\n${command}`);
  const words = command.split(" ");
  const output = outputOf(words);
  if (!output) {
    console.error("That gave no result, so its table stays as it was.");
    continue;
  }
  const caption = `From \`${command.replace(" --json", "")}\`:`;
  const fresh = [`<!-- results: ${command} -->`, caption, markdownOf(words, output), "<!-- end -->"].join(
    "\n\n",
  );
  writeFileSync(
    page,
    readFileSync(page, "utf8").replace(block, () => fresh),
  );
  spawnSync(process.execPath, [BIOME, "format", "--write", page], { cwd: ROOT });
}
