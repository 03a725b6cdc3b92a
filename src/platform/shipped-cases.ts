import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The compiled module lies one folder deeper than its source. */
const FOLDER = ["../../cases", "../../../cases"]
  .map((relative) => fileURLToPath(new URL(relative, import.meta.url)))
  .find((folder) => existsSync(folder)) as string;

/** The path of each shipped case by its name, in alphabetical order. */
export async function shippedCases(): Promise<Map<string, string>> {
  const files = (await readdir(FOLDER)).filter((file) => file.endsWith(".toml")).sort();
  return new Map(files.map((file) => [basename(file, ".toml"), join(FOLDER, file)]));
}
