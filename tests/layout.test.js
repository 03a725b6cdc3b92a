import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/runs.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const pathsIn = (folder) =>
  readdirSync(join(ROOT, folder), { recursive: true }).map(
    (path) => `${folder}/${path.replaceAll("\\", "/")}`,
  );

/** The order is written once, in the manual: from the top down, with peers in one row. */
const LAYERS = Array.from(
  read("docs/develop/architecture.md").matchAll(/^\| ((?:`\w+`,? +)+)\|/gm),
  ([, row]) => row.match(/\w+/g),
);
const folderOf = (path) => path.split("/")[path.startsWith("src/") ? 1 : 0];
const depth = (path) => LAYERS.findIndex((row) => row.includes(folderOf(path)));

const SOURCES = ["src", "shaders"].flatMap(pathsIn).filter((path) => path.endsWith(".ts"));
const IMPORTS = new Map(
  SOURCES.map((path) => [
    path,
    Array.from(read(path).matchAll(/(?:from |import\()"(\.[^"]+\.ts)"/g), ([, to]) =>
      posix.join(path, "..", to),
    ),
  ]),
);
const isEntry = (path) => /^src\/\w+\.ts$/.test(path);

test("every folder of the source has its layer", () => {
  expect(SOURCES.filter((path) => depth(path) < 0 && !isEntry(path))).toEqual([]);
});

test("imports point down, and only the top layers use their peers", () => {
  const isAllowed = (from, to) =>
    isEntry(from) ||
    folderOf(from) === folderOf(to) ||
    depth(to) > depth(from) ||
    (depth(to) === depth(from) && depth(from) < depth("src/node"));
  expect(
    [...IMPORTS].flatMap(([from, all]) =>
      all.filter((to) => !isAllowed(from, to)).map((to) => `${from} → ${to}`),
    ),
  ).toEqual([]);
});

test("no files import each other in a cycle, even for types", () => {
  const left = new Map(IMPORTS);
  for (let size; size !== left.size; ) {
    size = left.size;
    for (const [path, imports] of left) if (!imports.some((to) => left.has(to))) left.delete(path);
  }
  expect([...left.keys()]).toEqual([]);
});
