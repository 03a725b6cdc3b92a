import { existsSync, statSync } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { basename, dirname, extname, join, resolve } from "node:path";
import * as z from "zod";
import { InputError } from "../../common/errors.ts";
import { parseTable, type Table } from "../../common/table.ts";
import { parsePvd, type SeriesEntry } from "../../output/pvd.ts";
import { readVtu, type Snapshot } from "../../output/vtu-reader.ts";
import type { ReferenceOpener, Run } from "../../plot/runs/run.ts";
import { schemeName } from "../../scheme/options.ts";
import { readFailure, readTextFile } from "../files/text-file.ts";
import { readCaseFacts } from "../results/case-facts.ts";
import { readHistory } from "../results/history-file.ts";
import { HISTORY_FILE, SERIES_FILE, SUMMARY_FILE, surfaceFiles } from "../run/file-names.ts";

const SUMMARY = z
  .object({
    case: z.string(),
    scheme: z.object({ type: z.string(), order: z.number() }),
    cells: z.number(),
    residual: z.number().nullable(),
  })
  .partial();

function isRunPath(path: string): boolean {
  return /\.(vtu|pvd)$/i.test(path) || (existsSync(path) && statSync(path).isDirectory());
}

/** A run as the user named it: by its folder, or by a file in it. Its `name` is the folder. */
export async function openRunFolder(path: string): Promise<Run> {
  if (typeof path !== "string")
    throw new InputError('Name a run by the path of its folder, such as "out/dmr".');
  if (!existsSync(path) || !isRunPath(path)) {
    const reason = existsSync(path) ? "is not a run" : "does not exist";
    throw new InputError(`${path} ${reason}. Name a folder that teno run wrote, such as out/dmr.`);
  }
  const directory = statSync(path).isDirectory() ? path : dirname(path);
  // The summary only supplies labels, and the folder's name can stand in for those.
  const summary = await readTextFile(join(directory, SUMMARY_FILE))
    .then((text) => SUMMARY.parse(JSON.parse(text)))
    .catch((): z.infer<typeof SUMMARY> => ({}));
  const facts = await readCaseFacts(directory);
  const steady = summary.residual !== undefined;
  const isSnapshot = path !== directory && /\.vtu$/i.test(path);
  let read: Promise<SeriesEntry[]> | undefined;
  const series = (): Promise<SeriesEntry[]> => (read ??= seriesOf(path, directory));
  return {
    name: directory,
    shortName: basename(resolve(directory)),
    identity: resolve(directory),
    caseName: summary.case,
    scheme: summary.scheme && schemeName(summary.scheme),
    cells: summary.cells,
    steady,
    async snapshot(time) {
      const file = isSnapshot ? path : nearestIn(await series(), time).file;
      return { file, snapshot: { ...(await readSnapshot(file)), ...facts } };
    },
    times: async () => (isSnapshot ? [await readSnapshot(path)] : await series()).map(({ time }) => time),
    history: (names) => readHistory(join(directory, HISTORY_FILE), names),
    surface(boundary, names) {
      const file = join(directory, surfaceFiles([boundary]).get(boundary) as string);
      if (existsSync(file)) return readHistory(file, names);
      throw new InputError(
        `${file} does not exist. Name a boundary of the run's output.surface or output.forces.`,
      );
    },
  };
}

/** A table, such as the results of a sweep, stands for a run that has only a history. */
export async function openRunOrTable(path: string): Promise<Run> {
  if (typeof path !== "string" || !/\.(csv|tsv)$/i.test(path) || isRunPath(path) || !existsSync(path))
    return openRunFolder(path);
  const refuse = (): never => {
    throw new InputError(`${path} is a table, not a run. Draw its columns with --history and --against.`);
  };
  return {
    name: dirname(path),
    shortName: basename(path, extname(path)),
    identity: resolve(path),
    steady: false,
    isTable: true,
    snapshot: refuse,
    times: refuse,
    surface: refuse,
    history: (names) => readHistory(path, names),
  };
}

export const openReference: ReferenceOpener = async (path) =>
  isRunPath(path)
    ? { run: await openRunFolder(path) }
    : { table: await readTable(path), name: basename(path, extname(path)) };

async function readTable(path: string): Promise<Table> {
  return parseTable(await readTextFile(path), path);
}

/** The snapshots that a path stands for, with their files' paths. */
async function seriesOf(path: string, directory: string): Promise<SeriesEntry[]> {
  const series = path === directory ? join(directory, SERIES_FILE) : path;
  const entries = existsSync(series) ? parsePvd(await readTextFile(series)) : [];
  if (entries.length === 0) {
    throw new InputError(
      `${directory} has no snapshots listed in ${basename(series)}. Name a folder that teno run wrote, or wait for its first snapshot.`,
    );
  }
  return entries.map(({ time, file }) => ({ time, file: join(directory, file) }));
}

const nearestIn = (entries: SeriesEntry[], time?: number): SeriesEntry =>
  entries.reduce((best, entry) =>
    time !== undefined && Math.abs(entry.time - time) > Math.abs(best.time - time) ? best : entry,
  );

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
