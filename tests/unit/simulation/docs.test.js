import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { node, ROOT, scratch } from "../../support/runs.js";

const newFolder = scratch();
const page = readFileSync(join(ROOT, "docs/reference/library.md"), "utf8");
const examples = Array.from(page.matchAll(/^```js\r?\n(.*?)^```/gms), ([, code], index) => [index + 1, code]);

const LEND_DEVICE = `
const { acquireDevice } = await import("${pathToFileURL(join(ROOT, "dist/src/node/adapters/dawn.js"))}");
const lent = await acquireDevice();
await solveOn(lent.device);
lent.release();`;

// A comment after console.log says what it prints. A script that did not end by itself would time out.
test.each(examples)(
  "example %i of docs/reference/library.md prints what it says, and ends",
  async (_, code) => {
    const cwd = newFolder();
    mkdirSync(join(cwd, "node_modules"), { recursive: true });
    symlinkSync(ROOT, join(cwd, "node_modules/teno-webgpu"), "junction");
    writeFileSync(join(cwd, "example.mjs"), code.includes("solveOn") ? code + LEND_DEVICE : code);
    const { code: exitCode, stdout, stderr } = await node(["example.mjs"], { cwd, timeout: 120_000 }).ended;
    expect(exitCode, stderr).toBe(0);
    const promised = Array.from(code.matchAll(/console\.log\(.*\); \/\/ (.*)/g), ([, line]) => line);
    expect(promised.length).toBeGreaterThan(0);
    expect(stdout.trimEnd().split("\n").slice(-promised.length)).toEqual(promised);
  },
);
