import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { DEFAULT_SCHEME } from "../../src/scheme/options.ts";
import { ROOT } from "../support/runs.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const exists = (path) => existsSync(join(ROOT, path));
const found = (text, pattern) => Array.from(text.matchAll(pattern), ([, match]) => match);
const filesIn = (folder) =>
  readdirSync(join(ROOT, folder), { recursive: true }).map(
    (path) => `${folder}/${path.replaceAll("\\", "/")}`,
  );

const PAGES = ["README.md", "CHANGELOG.md", ...filesIn("docs").filter((path) => path.endsWith(".md"))];
const prose = (page) => read(page).replace(/^```.*?^```/gms, "");

/** As GitHub names them. */
const anchorsOf = (page) =>
  found(prose(page), /^#+ (.*)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );

const linksOf = (page) =>
  found(prose(page), /\]\((?!https?:)([^)]+)\)/g).map((link) => {
    const [path, anchor] = link.split("#");
    return { link, anchor, target: path ? posix.join(page, "..", path) : page };
  });

test.each(PAGES)("the links, paths and names in %s lead somewhere", (page) => {
  const links = linksOf(page).filter(
    ({ target, anchor }) => !exists(target) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  const paths = found(read(page), /[` ]((?:src|shaders|scripts|tests|bench|cases|docs|\.ci)\/[\w./-]*\w)/g);
  const names = [...read(page).matchAll(/`(\w+)`\s+in\s+\[?`(src\/[^`]+\.\w+)`/g)].filter(
    ([, name, path]) => exists(path) && !new RegExp(`\\b${name}\\b`).test(read(path)),
  );
  expect([
    ...links.map(({ link }) => link),
    ...paths.filter((path) => !exists(path)),
    ...names.map(([text]) => text),
  ]).toEqual([]);
});

test("the index lists every page, and every picture is shown", () => {
  const targets = (pages) => new Set(pages.flatMap(linksOf).map(({ target }) => target));
  const [listed, shown] = [targets(["docs/README.md"]), targets(PAGES)];
  expect(PAGES.filter((page) => /^docs\/.*\//.test(page) && !listed.has(page))).toEqual([]);
  expect(filesIn("docs/images").filter((picture) => !shown.has(picture))).toEqual([]);
});

test("the pages that the code names exist", () => {
  const files = ["src", "shaders", "scripts", "bench", "cases"]
    .flatMap(filesIn)
    .filter((path) => /\.(ts|js|wgsl|toml)$/.test(path));
  expect(
    files.flatMap((file) => found(read(file), /\b(docs\/[\w/-]+\.md)/g)).filter((page) => !exists(page)),
  ).toEqual([]);
});

test("the table of rules has each key of the scheme, with its default", () => {
  const rows = read("docs/theory/rules.md").matchAll(/^\| \[`([\w-]+)`\]\S* +\| `?([^` ]+)/gm);
  const written = Array.from(rows, ([, key, text]) => [key, /^\d/.test(text) ? Number(text) : text]);
  const defaults = Object.entries(DEFAULT_SCHEME).map(([key, value]) => [
    key,
    typeof value === "number" ? value : String(value),
  ]);
  expect(Object.fromEntries(written)).toEqual({
    "smoothness-threshold": expect.anything(),
    "low-mach": expect.anything(),

    ...Object.fromEntries(defaults),
  });
});
