import { createReadStream, existsSync } from "node:fs";
import { mkdir, readFile, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { InputError } from "../../common/errors.ts";
import { writeFailure, writeFileAtomic } from "../../node/files/atomic-file.ts";
import { CATALOGUE_FILE } from "../protocol.ts";
import type { Site } from "./site.ts";

const OWN_FOLDERS = ["app", "files"];

async function holdsExport(folder: string): Promise<boolean> {
  try {
    return "teno" in JSON.parse(await readFile(join(folder, CATALOGUE_FILE), "utf8"));
  } catch {
    return false;
  }
}

/** Writes the site into a folder. It replaces an earlier export, and nothing else. */
export async function exportSite(site: Site, folder: string): Promise<void> {
  if (folder === "") throw new InputError("--export needs a folder. Name one, such as site.");
  const taken = ["index.html", CATALOGUE_FILE, ...OWN_FOLDERS].find((name) => existsSync(join(folder, name)));
  if (taken && !(await holdsExport(folder))) {
    throw new InputError(
      `${folder} holds ${taken}, which is not from an earlier export. Name another folder.`,
    );
  }
  try {
    // Else the mesh of a case exported earlier would stay public.
    for (const name of OWN_FOLDERS) await rm(join(folder, name), { recursive: true, force: true });
    for (const address of site.keys()) await mkdir(dirname(join(folder, address)), { recursive: true });
  } catch (cause) {
    throw new InputError((writeFailure(folder, cause) as Error).message, { cause });
  }
  // The catalogue, which is last, goes first: it marks the folder as ours, should the rest fail.
  for (const [address, entry] of [...site].toReversed())
    await writeFileAtomic(join(folder, address), "text" in entry ? entry.text : createReadStream(entry.path));
}
