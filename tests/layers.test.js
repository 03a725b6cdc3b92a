import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratch } from "./support/runs.js";

/** From the top down. Folders in one row are peers. */
const LAYERS =
  "cli web > bench verify > node > simulation > plot > output > distributed > gpu cpu > shaders > case > discretisation > physics > reconstruction > mesh > expression > common"
    .split(" > ")
    .map((row) => row.split(" "));
const FOLDERS = LAYERS.flat();
const depth = (folder) => LAYERS.findIndex((row) => row.includes(folder));
const pathOf = (folder) => (folder === "shaders" ? folder : `src/${folder}`);

const newFolder = scratch();

test("every folder of the source has its layer", () => {
  const folders = readdirSync(join(ROOT, "src"), { withFileTypes: true }).filter((entry) =>
    entry.isDirectory(),
  );
  // AssemblyScript, which is compiled apart.
  expect(folders.map(({ name }) => name).filter((name) => depth(name) < 0)).toEqual([
    "assembly",
    "scheme",
    "wgsl",
  ]);
});

test("the linter refuses each import that points up, and Node below node/, and nothing else", () => {
  const files = new Map();
  for (const from of FOLDERS) {
    const here = `${pathOf(from)}/inner`;
    const importOf = (path) => `export type { X } from "${posix.relative(here, path)}";`;
    for (const to of FOLDERS.filter((other) => other !== from)) {
      const arePeersApart = depth(to) === depth(from) && depth(from) > depth("node");
      files.set(`${here}/to-${to}.ts`, [
        importOf(`${pathOf(to)}/x.ts`),
        depth(to) < depth(from) || arePeersApart,
      ]);
    }
    const uses = {
      module: 'export { join } from "node:path";',
      global: "export const x = process.pid;",
      native: 'export { create } from "webgpu";',
      entry: importOf("src/index.ts"),
    };
    for (const [name, code] of Object.entries(uses))
      files.set(`${here}/${name}.ts`, [code, depth(from) > depth("node")]);
    files.set(`${here}/own.ts`, [importOf(`${pathOf(from)}/x.ts`), false]);
  }
  const cwd = newFolder();
  for (const [path, [code]] of files) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), `${code}\n`);
  }
  writeFileSync(join(cwd, "biome.json"), readFileSync(join(ROOT, "biome.json")));
  const biome = join(ROOT, "node_modules/@biomejs/biome/bin/biome");
  const flags = ["--vcs-enabled=false", "--reporter=github", "--max-diagnostics=none"];
  const { stdout } = spawnSync(process.execPath, [biome, "lint", ...flags], { cwd, encoding: "utf8" });
  const refused = new Set(
    Array.from(
      stdout.replaceAll("\\", "/").matchAll(/^::error .*?((?:src|shaders)\/[\w/-]+\.ts)/gm),
      ([, path]) => path,
    ),
  );
  expect(
    [...files].filter(([path, [, isRefused]]) => refused.has(path) !== isRefused).map(([path]) => path),
  ).toEqual([]);
});
