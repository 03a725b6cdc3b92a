// Writes the runs and answers in 0.1.0 from a built checkout of that release: node tests/compat/record.js PATH
// Run it only to add a question. What the release wrote is the promise, and never follows today's code.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { CASES, installInto, MESHES, RELEASE, SHIPPED, STILL_GAS } from "./release.js";

const root = resolve(process.argv[2]);
const folder = mkdtempSync(join(tmpdir(), "teno-release-"));
const build = installInto(folder, root);
const { run, Simulation } = await import(pathToFileURL(join(root, "dist/src/index.js")));

async function tabulate(keys, answer) {
  const table = {};
  for (const key of keys) table[key] = await answer(key);
  return table;
}

/** The mesh as a checkpoint names it. */
async function meshOf(input, set) {
  const out = join(folder, "mesh");
  await run(input, { set: [...set, "scheme.order=3"], backend: "cpu", steps: 0, out, overwrite: true });
  const bytes = readFileSync(join(out, "checkpoint.teno"));
  return JSON.parse(bytes.toString("latin1", 16, 16 + bytes.readUInt32LE(12))).mesh;
}

async function recordCase(name) {
  build.teno(`run ${name}.toml --backend cpu --steps 3 --out ${name} --overwrite`);
  rmSync(join(RELEASE, name), { recursive: true, force: true });
  cpSync(join(folder, name), join(RELEASE, name), {
    recursive: true,
    filter: (path) => !/\.png$/.test(path),
  });
  const simulation = await Simulation.create(join(RELEASE, `${name}.toml`), { backend: "cpu" });
  const firstField = async () => Array.from(Object.values(await simulation.fields())[0]);
  const start = await firstField();
  await simulation.advance(name === "duct" ? { steps: 1000 } : {});
  const end = await firstField();
  await simulation.dispose();
  return { start, end };
}

const answers = {
  cases: await tabulate(CASES, recordCase),
  meshes: await tabulate(MESHES, (settings) => meshOf(STILL_GAS, settings.split(" "))),
  shippedMeshes: await tabulate(SHIPPED, (name) => meshOf(name, [])),
};
const rounded = (_, value) => (typeof value === "number" ? Number(value.toPrecision(12)) : value);
writeFileSync(join(RELEASE, "answers.json"), JSON.stringify(answers, rounded, 1));
rmSync(folder, { recursive: true });
