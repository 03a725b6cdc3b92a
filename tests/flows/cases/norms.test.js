import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { expectStoredNorms, FOLDER, fileOf, measureNorms, NAMES, SHIPPED, shortening } from "./norms.js";

async function writeNorms(name) {
  const norms = await measureNorms(name, await shortening(name), "cpu");
  const rounded = (_, value) => (typeof value === "number" ? Number(value.toPrecision(11)) : value);
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(fileOf(name), JSON.stringify(norms, rounded, 2));
}

test.each(NAMES)("%s, shortened, gives its stored norms in f64", async (name) => {
  if (import.meta.env.MODE === "write-norms") await writeNorms(name);
  await expectStoredNorms(name, "cpu", { relative: 1e-8, absolute: 1e-12 });
});

test("only shipped cases have stored norms", () => {
  expect(SHIPPED.map((name) => `${name}.json`)).toEqual(expect.arrayContaining(readdirSync(FOLDER)));
});
