import { dirname, relative, resolve } from "node:path";
import type { CaseFiles } from "../../case/parse/case-tables.ts";
import { parseDocument } from "../../case/parse/document.ts";
import { filesBeside } from "../../node/case/disk-files.ts";
import { readEarlierRun } from "../../node/case/earlier-run.ts";
import { readMeshFile } from "../../node/case/mesh-file.ts";
import { readDraft } from "../../simulation/setup/case-input.ts";
import { tidyPath } from "../protocol.ts";

/** The files that reading a case opens, by their paths as the page will ask for them. Throws if the case is faulty. */
export async function filesOfCase(path: string, text: string): Promise<Map<string, string>> {
  const folder = dirname(path);
  const opened = new Map<string, string>();
  const files: CaseFiles = {
    open(name) {
      opened.set(tidyPath(name), resolve(folder, name));
      return filesBeside(folder).open(name);
    },
  };
  const document = parseDocument(text, path);
  const { draft, faults } = readDraft({ name: path, source: path, notices: [], document, files });
  faults.throwIfAny();
  const { file: written } = draft.mesh;
  if (written) {
    // Reading it tells which files of an OpenFOAM folder belong to the mesh. The rest stay private.
    const mesh = resolve(folder, written);
    await readMeshFile(mesh, (file) => opened.set(tidyPath(`${written}/${relative(mesh, file)}`), file));
  }
  const { from } = draft.initial ?? {};
  // Of an earlier run, only the snapshot that this one starts from.
  if (from) opened.set(tidyPath(from), (await readEarlierRun(resolve(folder, from))).file);
  return opened;
}
