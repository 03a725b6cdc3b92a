import { readdir } from "node:fs/promises";
import { basename, join } from "node:path";
import { packagePath } from "../files/package-info.ts";

const FOLDER = packagePath("cases");

/** The path of each shipped case by its name, in alphabetical order. */
export async function shippedCases(): Promise<Map<string, string>> {
  const files = (await readdir(FOLDER)).filter((file) => file.endsWith(".toml"));
  const names = files.map((file) => basename(file, ".toml")).sort();
  return new Map(names.map((name) => [name, join(FOLDER, `${name}.toml`)]));
}
