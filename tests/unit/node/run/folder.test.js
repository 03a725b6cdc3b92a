import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { InputError, run } from "../../../../src/index.ts";
import { SMALL, scratch } from "../../../support/runs.js";

const newFolder = scratch();

test.each([
  ["has nothing to resume", "a/b/c", { resume: true }],
  ["has a bad initial state", "a/b/c", { set: [...SMALL, "initial.p=x - 0.5"] }],
  ["names a folder that cannot be made", `a/b/${"c".repeat(300)}`, {}],
])("a run that %s leaves no folder, and keeps the empty one that was there", async (_, path, options) => {
  const parent = newFolder();
  mkdirSync(join(parent, "mine"), { recursive: true });
  const out = join(parent, "mine", path);
  await expect(run("sod", { backend: "cpu", out, ...options })).rejects.toThrow(InputError);
  expect(readdirSync(parent, { recursive: true })).toEqual(["mine"]);
});

test("a refused run keeps a new parent into which something else has been put", async () => {
  const parent = newFolder();
  const initial = () => {
    writeFileSync(join(parent, "a/notes.txt"), "mine");
    return { rho: -1, p: 1 };
  };
  const out = join(parent, "a/b/c");
  await expect(run("sod", { backend: "cpu", set: SMALL, initial, out })).rejects.toThrow(InputError);
  expect(readdirSync(join(parent, "a"))).toEqual(["notes.txt"]);
});
