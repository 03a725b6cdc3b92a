import { createReadStream, existsSync } from "node:fs";
import { mkdir, readFile, rm } from "node:fs/promises";
import { dirname, join, resolve, sep } from "node:path";
import { InputError } from "../../common/errors.ts";
import { writeFailure, writeFileAtomic } from "../../node/files/atomic-file.ts";
import { CATALOGUE_FILE, type Catalogue } from "../protocol.ts";
import type { Site } from "./site.ts";

const OWN_FOLDERS = ["app", "files"];

/** The files that an earlier export into this folder wrote for its cases; undefined if there was none. */
async function earlierFiles(folder: string): Promise<string[] | undefined> {
  try {
    const { teno, cases }: Catalogue = JSON.parse(await readFile(join(folder, CATALOGUE_FILE), "utf8"));
    const addresses = cases.flatMap(({ files }) => Object.values(files));
    return teno === undefined
      ? undefined
      : addresses.filter((address) => /^files\/[\d-]+\.bin$/.test(address));
  } catch {
    return undefined;
  }
}

/** Writes the site into a folder. It replaces an earlier export, and nothing else. */
export async function exportSite(site: Site, folder: string): Promise<void> {
  if (folder === "") throw new InputError("--export needs a folder. Name one, such as site.");
  const taken = ["index.html", CATALOGUE_FILE, ...OWN_FOLDERS].find((name) => existsSync(join(folder, name)));
  const earlier = await earlierFiles(folder);
  if (taken && !earlier) {
    throw new InputError(
      `${folder} holds ${taken}, which is not from an earlier export. Name another folder.`,
    );
  }
  const stale = ["app", ...(earlier ?? [])].map((name) => resolve(folder, name));
  for (const entry of site.values()) {
    if ("path" in entry && stale.some((path) => `${resolve(entry.path)}${sep}`.startsWith(path + sep)))
      throw new InputError(
        `The export would replace ${entry.path}, which the case reads. Name another folder.`,
      );
  }
  try {
    // Else the mesh of a case exported earlier would stay public.
    for (const path of stale) await rm(path, { recursive: true, force: true });
    for (const address of site.keys()) await mkdir(dirname(join(folder, address)), { recursive: true });
  } catch (cause) {
    throw new InputError((writeFailure(folder, cause) as Error).message, { cause });
  }
  // The catalogue, which is last, goes first: it marks the folder as ours, should the rest fail.
  for (const [address, entry] of [...site].toReversed())
    await writeFileAtomic(join(folder, address), "text" in entry ? entry.text : createReadStream(entry.path));
}
