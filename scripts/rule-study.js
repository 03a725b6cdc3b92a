// Takes each numerical rule away in turn, and prints a Markdown table of what it buys. After `npm run build`:
//   node scripts/rule-study.js [KEY...]
import { DEFAULT_SCHEME } from "../dist/src/scheme/options.js";
import { PROBLEMS } from "./rules/problems.js";

/** `off` takes the rule away. `on` is for a rule that its problems lack by default. */
const RULES = [
  { key: "variables", off: "conserved", problems: ["laxOvershoot"] },
  { key: "flux", off: "hll", problems: ["shearLayer"] },
  { key: "flux", off: "hllc", problems: ["duct"] },
  { key: "low-mach", off: false, problems: ["gresho"] },
  { key: "limiter", on: "range", off: "none", problems: ["slottedCylinder"] },
  { key: "limiter", on: "extended-bounds", off: "none", problems: ["laxOvershoot"] },
  { key: "positivity", off: false, problems: ["leBlanc"] },
  { key: "selection", off: "cutoff", problems: ["obliqueShock"] },
  { key: "hybrid", off: false, problems: ["smoothKhiCost"] },
  { key: "smoothness-threshold", off: 0, problems: ["flatWave"] },
  { key: "pooled-threshold", off: 0, problems: ["planeShock"] },
  { key: "beta-unit", off: "edge", problems: ["shuOsher", "smoothKhi"] },
  { key: "distance-weights", off: false, problems: ["advection"] },
  { key: "graded-distance", off: false, problems: ["gradedMesh", "aerofoil"] },
  { key: "prism-cones", off: false, problems: ["prisms"] },
  { key: "thin-layers", off: "plain", problems: ["arcs"] },
  { key: "mirror-walls", off: false, problems: ["closedBox"] },
  { key: "wall-constraint", off: false, problems: ["oneSidedBox"] },
  { key: "open-boundary-taper", off: false, problems: ["ring"] },
  { key: "first-order-outflow", off: false, problems: ["openBox"] },
  { key: "step-limits", off: false, problems: ["longSteps"] },
];
/** These choose a scheme, and cannot be taken away. */
const PARAMETERS = ["type", "order", "cutoff", "central-weight"];
/** A smaller ratio of two figures may come from the mesh, or from rounding. */
const LEAST_GAIN = 1.1;

const figures = new Map();

/** Each problem runs once with each setting. */
async function figureOf(problem, key, value) {
  const set = value === undefined ? [] : [`scheme.${key}=${value}`];
  const name = [problem, ...set].join();
  if (!figures.has(name)) figures.set(name, await PROBLEMS[problem].measure(set));
  return figures.get(name);
}

const format = (figure) => (Number.isFinite(figure) ? figure.toExponential(2) : "breaks down");

function verdict(withRule, without) {
  if (without > LEAST_GAIN * withRule)
    return Number.isFinite(without / withRule)
      ? `${Number((without / withRule).toPrecision(2))} times`
      : "all";
  return withRule > LEAST_GAIN * without ? "a loss" : "nothing";
}

const keys = process.argv.slice(2);
const studied = [...new Set(RULES.map(({ key }) => key))];
if (keys.some((key) => !studied.includes(key))) {
  console.error(`Name any of: ${studied.join(", ")}.`);
  process.exit(2);
}

const printRow = (...cells) => console.log(`| ${cells.join(" | ")} |`);
printRow("Key", "Change", "Problem and figure", "With the rule", "Without", "It buys");
printRow(...Array(6).fill("---"));
for (const { key, on, off, problems } of RULES.filter(({ key }) => keys.length === 0 || keys.includes(key))) {
  for (const problem of problems) {
    const pair = [await figureOf(problem, key, on), await figureOf(problem, key, off)];
    const change = `${on ? `\`${on}\` ` : ""}to \`${off}\``;
    printRow(`\`${key}\``, change, PROBLEMS[problem].title, ...pair.map(format), verdict(...pair));
  }
}

const missed = Object.keys(DEFAULT_SCHEME).filter((key) => ![...studied, ...PARAMETERS].includes(key));
if (missed.length > 0) {
  console.error(`No problem takes these rules away: ${missed.join(", ")}.`);
  process.exitCode = 1;
}
