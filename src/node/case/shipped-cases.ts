import { readdir } from "node:fs/promises";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";

const FOLDER = join(dirname(createRequire(import.meta.url).resolve("teno-webgpu/package.json")), "cases");

/** The path of each shipped case by its name, in alphabetical order. */
export async function shippedCases(): Promise<Map<string, string>> {
  const files = (await readdir(FOLDER)).filter((file) => file.endsWith(".toml"));
  const names = files.map((file) => basename(file, ".toml")).sort();
  return new Map(names.map((name) => [name, join(FOLDER, `${name}.toml`)]));
}
