import { readdir } from "node:fs/promises";
import { basename, join } from "node:path";
import { findCase, loadCase } from "../../node/case/case-file.ts";
import { shippedCases } from "../../node/case/shipped-cases.ts";
import { packagePath, packageVersion } from "../../node/files/package-info.ts";
import { readTextFile } from "../../node/files/text-file.ts";
import { CATALOGUE_FILE, type Catalogue, type ListedCase } from "../protocol.ts";
import { filesOfCase } from "./case-files.ts";

const BUNDLE = packagePath("dist/web");
const FIRST_CASE = "khi";

/** Everything that is served or exported, by its address below the site's folder. */
export type Site = Map<string, { path: string } | { text: string }>;

/** The app and the shipped cases; and the user's own case, if `input` names one, with just the files that it reads. */
export async function buildSite(input = ""): Promise<Site> {
  const site: Site = new Map([["index.html", { path: join(BUNDLE, "index.html") }]]);
  for (const file of await readdir(join(BUNDLE, "app")))
    site.set(`app/${file}`, { path: join(BUNDLE, "app", file) });

  const paths = await shippedCases();
  let first = FIRST_CASE;
  if (input) {
    // This refuses what teno run would, in its words.
    await loadCase(input);
    const path = await findCase(input);
    // With its extension, a copy from teno init does not hide the shipped case.
    first = [...paths].find(([, shipped]) => shipped === path)?.[0] ?? `${basename(path, ".toml")}.toml`;
    paths.set(first, path);
  }
  const cases: ListedCase[] = [];
  for (const [name, path] of paths) {
    const text = await readTextFile(path);
    // Numbers for addresses, so that no path of the user's needs escaping or can lead elsewhere.
    const files = [...(await filesOfCase(path, text))].map(([written, file], index) => {
      const address = `files/${cases.length}-${index}.bin`;
      site.set(address, { path: file });
      return [written, address];
    });
    cases.push({ name, text, files: Object.fromEntries(files) });
  }
  const catalogue: Catalogue = { teno: packageVersion(), first, cases };
  return site.set(CATALOGUE_FILE, { text: JSON.stringify(catalogue) });
}
