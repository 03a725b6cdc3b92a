import { existsSync, statSync } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { z } from "zod";
import { InputError } from "../../common/errors.ts";
import { formatCount } from "../../common/format.ts";
import { parsePvd } from "../../output/pvd.ts";
import { readVtu, type Snapshot } from "../../output/vtu-reader.ts";
import { readFailure, readTextFile } from "../files/text-file.ts";
import { SERIES_FILE, SUMMARY_FILE } from "../run/file-names.ts";

/** A run as the user named it: by its folder, or by a file in it. */
export interface RunFolder {
  path: string;
  directory: string;
  /** From summary.json, which a run that is still going may not have. */
  caseName?: string;
  scheme?: string;
  cells?: number;
  steady: boolean;
}

const SUMMARY = z
  .object({
    case: z.string(),
    scheme: z.object({ type: z.string(), order: z.number() }),
    cells: z.number(),
    residual: z.number().nullable(),
  })
  .partial();

export function isRunPath(path: string): boolean {
  return /\.(vtu|pvd)$/i.test(path) || (existsSync(path) && statSync(path).isDirectory());
}

export async function openRunFolder(path: string): Promise<RunFolder> {
  if (!existsSync(path) || !isRunPath(path)) {
    const reason = existsSync(path) ? "is not a run" : "does not exist";
    throw new InputError(`${path} ${reason}. Name a folder that teno run wrote, such as out/dmr.`);
  }
  const directory = statSync(path).isDirectory() ? path : dirname(path);
  // The summary only supplies labels, and the folder's name can stand in for those.
  const summary = await readTextFile(join(directory, SUMMARY_FILE))
    .then((text) => SUMMARY.parse(JSON.parse(text)))
    .catch((): z.infer<typeof SUMMARY> => ({}));
  const { type = "", order = "" } = summary.scheme ?? {};
  const scheme = `${type === "linear" ? "Linear " : type.toUpperCase()}${order}`;
  const steady = summary.residual !== undefined;
  return {
    path,
    directory,
    caseName: summary.case,
    scheme: scheme || undefined,
    cells: summary.cells,
    steady,
  };
}

/** The shortest kind of label that tells the runs apart. */
export function defaultLabels(runs: readonly RunFolder[]): string[] {
  const list = (...parts: (string | undefined)[]): string => (parts.every(Boolean) ? parts.join(", ") : "");
  const kinds: ((run: RunFolder) => string)[] = [
    (run) =>
      new Set(runs.map((other) => other.caseName)).size > 1
        ? list(run.caseName, run.scheme)
        : list(run.scheme),
    (run) => list(run.scheme, run.cells ? `${formatCount(run.cells)} cells` : undefined),
    (run) => basename(resolve(run.directory)),
  ];
  const distinct = new Set(runs.map((run) => resolve(run.directory))).size;
  const candidates = kinds.map((kind) => runs.map(kind));
  return (
    candidates.find((labels) => labels.every(Boolean) && new Set(labels).size === distinct) ??
    runs.map((run) => run.directory)
  );
}

/** The run's last snapshot, or the one nearest `time`. */
export async function snapshotPath({ path, directory }: RunFolder, time?: number): Promise<string> {
  if (path !== directory && /\.vtu$/i.test(path)) return path;
  const series = path === directory ? join(directory, SERIES_FILE) : path;
  const entries = existsSync(series) ? parsePvd(await readTextFile(series)) : [];
  if (entries.length === 0) {
    throw new InputError(
      `${directory} has no snapshots listed in ${basename(series)}. Name a folder that teno run wrote, or wait for its first snapshot.`,
    );
  }
  const chosen = entries.reduce((best, entry) =>
    time !== undefined && Math.abs(entry.time - time) > Math.abs(best.time - time) ? best : entry,
  );
  return join(directory, chosen.file);
}

export async function readSnapshot(path: string): Promise<Snapshot> {
  let file: FileHandle | undefined;
  try {
    const opened = await open(path);
    file = opened;
    const read = async (position: number, length: number): Promise<Uint8Array<ArrayBuffer>> =>
      (await opened.read(new Uint8Array(length), 0, length, position)).buffer;
    return await readVtu({ name: path, size: (await opened.stat()).size, read });
  } catch (error) {
    throw readFailure(path, error);
  } finally {
    await file?.close();
  }
}
