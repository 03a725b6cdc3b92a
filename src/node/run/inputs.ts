import { createHash } from "node:crypto";
import { constants, existsSync } from "node:fs";
import { cp, readdir, rename, rm, stat } from "node:fs/promises";
import { basename, join, posix } from "node:path";
import type { Case } from "../../case/parse/schema.ts";
import type { Host } from "../../simulation/host.ts";
import type { RunRecord } from "../../simulation/results/run-record.ts";
import { readEarlierRun } from "../case/earlier-run.ts";
import { readMeshFile } from "../case/mesh-file.ts";
import { makeFolder, writeFailure } from "../files/atomic-file.ts";
import { INPUTS_FOLDER } from "./file-names.ts";
import type { OutputFolder } from "./folder.ts";

type Copies = Pick<RunRecord, "mesh" | "from" | "tables">;

const inside = (name: string): string => posix.join(INPUTS_FOLDER, name);

/** The files that a case reads. A run keeps copies, so that its folder alone can resume or repeat it. */
export class Inputs {
  private readonly meshFiles = new Set<string>();
  private earlierSnapshot: string | undefined;

  /** For a host, to note what is read. */
  readonly readers: Pick<Host, "readMesh" | "readEarlierRun"> = {
    readMesh: (path) => readMeshFile(path, (file) => this.meshFiles.add(file)),
    readEarlierRun: async (path) => {
      const earlier = await readEarlierRun(path);
      this.earlierSnapshot = earlier.file;
      return earlier;
    },
  };

  /** Returns the paths of the copies. */
  async copyTo(folder: OutputFolder, { written }: Case): Promise<Copies> {
    const copies: Copies = { tables: {} };
    const keep = async (file: string, name: string): Promise<string | undefined> => {
      const target = folder.writablePath(inside(name));
      const wasCopied = await copyIfChanged(file, target).catch((error: unknown) => {
        throw writeFailure(target, error);
      });
      return wasCopied ? inside(name) : undefined;
    };
    const files = [...this.meshFiles];
    if (files.length === 1) copies.mesh = await keep(files[0], `mesh/${basename(files[0])}`);
    // Only OpenFOAM keeps a mesh in several.
    for (const file of files.length > 1 ? files : [])
      copies.mesh = (await keep(file, `polyMesh/${basename(file)}`)) && inside("polyMesh");
    if (this.earlierSnapshot) copies.from = await keep(this.earlierSnapshot, "initial.vtu");
    for (const [name, bytes] of written.tables) {
      // Named by its content, so that a resume with another table leaves the earlier one.
      copies.tables[name] = inside(
        `table_${createHash("sha256").update(bytes).digest("hex").slice(0, 12)}.csv`,
      );
      await makeFolder(folder.writablePath(INPUTS_FOLDER));
      await folder.write(copies.tables[name], bytes);
    }
    return copies;
  }
}

/** False for a pipe, which cannot be read twice. */
async function copyIfChanged(file: string, target: string): Promise<boolean> {
  const [source, old] = await Promise.all([stat(file), stat(target).catch(() => undefined)]);
  if (!source.isFile()) return false;
  if (old?.size === source.size && Math.abs(old.mtimeMs - source.mtimeMs) < 1) return true;
  await cp(file, `${target}.new`, {
    dereference: true,
    preserveTimestamps: true,
    mode: constants.COPYFILE_FICLONE,
  });
  await rename(`${target}.new`, target);
  return true;
}

/** Removes the copies of the run that a new one has replaced. */
export async function removeOtherCopies(folder: OutputFolder, { mesh, from, tables }: Copies): Promise<void> {
  const root = folder.writablePath(INPUTS_FOLDER);
  const own = [mesh, from, ...Object.values(tables)].flatMap((path) => (path ? [folder.path(path)] : []));
  const paths = existsSync(root)
    ? (await readdir(root, { recursive: true })).map((name) => join(root, name))
    : [];
  for (const path of [root, ...paths]) {
    if (!own.some((kept) => kept.startsWith(path) || path.startsWith(kept)))
      await rm(path, { recursive: true, force: true });
  }
}
