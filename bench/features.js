// Times each feature through the command, the library and the page, on a small input and on one ten times as large. It exits with 1 if a
// cost grows faster than its input. After `npm run build`, on an idle machine, with Chromium for the page:
//   node bench/features.js [command] [library] [page] [part of a feature's name]
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { stringify } from "smol-toml";
import { compare, plot, run, sample } from "../dist/src/index.js";
import { launchChromium } from "../tests/support/chromium.js";

const MAIN = fileURLToPath(new URL("../dist/src/cli/main.js", import.meta.url));
const SCALES = [1, 10];
/** Ten times the input, and as much again as a shared machine's times move. */
const MAX_GROWTH = 13;
const STEPS = 20;

const listOf = (count, item) => Array.from({ length: count }, (_, i) => item(i, (i + 0.5) / count));

/** A blast in a box, on about 3,000 triangles times `scale`, for about `STEPS` steps. */
function blast(scale, { output, ...more } = {}, roots = 1) {
  const h = 1 / Math.sqrt(1300 * scale);
  return {
    mesh: {
      generate: "triangles",
      box: [
        [0, 1],
        [0, 1],
      ],
      h: roots * h,
    },
    time: { end: 0.3 * STEPS * h },
    initial: { rho: 1, p: "hypot(x - 0.5, y - 0.5) < 0.3 ? 3 : 1" },
    boundary: [{ type: "wall" }],
    output: { ...output },
    ...more,
  };
}

const withOutput = (output) => (scale) => blast(scale, { output });

/** By name: the case at a scale. */
const RUNS = {
  "a plain run": blast,
  refinement: (scale) => {
    const given = blast(scale, {}, 4);
    return { ...given, mesh: { ...given.mesh, refine: 2 } };
  },
  adaptation: (scale) => blast(scale, { adapt: { levels: 2 } }, 4),
  "implicit steps": (scale) =>
    blast(scale, {
      time: { steady: true, steps: STEPS },
      initial: { rho: 1, u: 0.5, p: 1 },
      boundary: [{ type: "farfield", rho: 1, u: 0.6, p: 1 }],
    }),
  viscosity: (scale) => blast(scale, { equations: { type: "navier-stokes", viscosity: 1e-5 } }),
  averages: withOutput({ "average-from": 0 }),
  "forces and flows": withOutput({ forces: "xmin", flows: "xmax", history: 1 }),
  "integrals and fields": withOutput({
    integrals: { enstrophy: "vorticity^2/2" },
    fields: { spin: "vorticity" },
  }),
  "many integrals": (scale) =>
    blast(1, {
      output: { integrals: Object.fromEntries(listOf(3 * scale, (i) => [`m${i}`, `rho*x^${i}`])) },
    }),
  "many probes": (scale) =>
    blast(1, { output: { probes: listOf(200 * scale, (_, x) => [x, 0.4]), history: 1 } }),
  "many snapshots": (scale) => blast(1, { output: { every: blast(1).time.end / (20 * scale) } }),
  "many boundary entries": (scale) =>
    blast(10, {
      boundary: [
        ...listOf(10 * scale, (i, x) => ({
          on: "ymin",
          where: `abs(x - ${x}) < ${0.05 / scale}`,
          type: "state",
          rho: 1,
          p: `1 + 0.1*sin(${i + 1}*t)`,
        })),
        { type: "wall" },
      ],
    }),
};

/** By name: the library's function, and its options, which the command takes as flags. */
const RESULTS = {
  picture: ["plot", { out: "a.png" }],
  contours: ["plot", { contours: 30, out: "a.png" }],
  "plot of vorticity": ["plot", { field: "vorticity", out: "a.png" }],
  SVG: ["plot", { out: "a.svg" }],
  PDF: ["plot", { contours: 30, out: "a.pdf" }],
  movie: ["plot", { out: "a.gif" }],
  cut: ["plot", { line: "x", out: "a.png" }],
  sample: ["sample", { from: [0, 0], to: [1, 1], points: 1000 }],
  compare: ["compare", {}],
};

const root = mkdtempSync(join(tmpdir(), "teno-features-"));
process.chdir(root);
// A steady run that is cut short exits with 5.
const teno = (...args) =>
  promisify(execFile)(process.execPath, [MAIN, ...args], { maxBuffer: 2 ** 30 }).catch(
    (error) => error.code === 5 || Promise.reject(error),
  );
const flagsOf = (options) => Object.entries(options).flatMap(([key, value]) => [`--${key}`, String(value)]);

async function openPage() {
  const server = execFile(process.execPath, [MAIN, "web", "--port", "0"]);
  const address = await new Promise((resolve) => server.stdout.once("data", (line) => resolve(line.trim())));
  const browser = await launchChromium();
  const runInPage = async (input) => {
    const page = await browser.newPage();
    await page.goto(`${address}?run=1#toml=${encodeURIComponent(stringify(input))}`);
    const status = await page.waitForSelector("#status:is([data-state=finished], [data-state=failed])", {
      timeout: 0,
    });
    const { error } = JSON.parse(await status.getAttribute("data-summary"));
    await page.close();
    if (error) throw new Error(error);
  };
  return { run: runInPage, close: () => browser.close().then(() => server.kill()) };
}

const words = process.argv.slice(2);
const ALL = ["command", "library", "page"];
const interfaces = words.some((word) => ALL.includes(word))
  ? ALL.filter((name) => words.includes(name))
  : ALL;
const isAsked = ([name]) => name.includes(words.find((word) => !ALL.includes(word)) ?? "");
const page = interfaces.includes("page") ? await openPage() : undefined;
const runners = {
  command(input) {
    writeFileSync("case.toml", stringify(input));
    return teno("run", "case.toml", "--out", "out", "--overwrite");
  },
  library: (input) => run(input, { out: "out", overwrite: true }),
  page: page?.run,
};

async function report(feature, through, atScale) {
  const seconds = [];
  // The first fills the driver's cache of shaders.
  for (const scale of [1, ...SCALES]) {
    const began = performance.now();
    await atScale(scale);
    seconds.push((performance.now() - began) / 1000);
  }
  const [, small, large] = seconds;
  const mark = large > MAX_GROWTH * small ? "  GROWS TOO FAST" : "";
  if (mark) process.exitCode = 1;
  console.log(
    `${feature.padEnd(22)} ${through.padEnd(8)} ${[small, large, large / small].map((x) => x.toFixed(2).padStart(8)).join(" ")}${mark}`,
  );
}

try {
  console.log(`${"feature".padEnd(22)} through   small s  large s   growth`);
  for (const [name, caseAt] of Object.entries(RUNS).filter(isAsked))
    for (const through of interfaces) await report(name, through, (scale) => runners[through](caseAt(scale)));
  const results = interfaces.some((name) => name !== "page") ? Object.entries(RESULTS).filter(isAsked) : [];
  for (const scale of results.length > 0 ? SCALES : []) {
    const input = blast(5 * scale);
    await run({ ...input, output: { every: input.time.end / 4 } }, { out: `run${scale}` });
    await run(blast(4 * scale), { out: `other${scale}`, steps: 0 });
  }
  for (const [name, [command, options]] of results) {
    const folders = (scale) => [`run${scale}`, ...(command === "compare" ? [`other${scale}`] : [])];
    if (interfaces.includes("command"))
      await report(name, "command", (scale) => teno(command, ...folders(scale), ...flagsOf(options)));
    if (interfaces.includes("library"))
      await report(name, "library", (scale) =>
        ({ compare, plot, sample })[command](...folders(scale), options),
      );
  }
} finally {
  await page?.close();
  process.chdir(tmpdir());
  rmSync(root, { recursive: true });
}
