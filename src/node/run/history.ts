import { createReadStream, existsSync } from "node:fs";
import { createInterface } from "node:readline";
import { csvRow } from "../../output/csv.ts";
import { earlierHistoryFile, HISTORY_FILE } from "./file-names.ts";
import type { OutputFolder } from "./folder.ts";

const FLUSH_MILLISECONDS = 2000;
/** Rewriting a very long history may take at most about this share of the run's time. */
const FLUSH_SHARE = 0.01;
const CHUNK_LENGTH = 1 << 16;

/**
 * history.csv. An append could leave half a row on a full disk, so new rows wait a moment in memory,
 * and then the file is replaced by a longer copy.
 */
export class History {
  private readonly folder: OutputFolder;
  private readonly header: string;
  private pending = "";
  private nextFlush = 0;

  constructor(folder: OutputFolder, columns: string[]) {
    this.folder = folder;
    this.header = csvRow(columns);
  }

  /** Drops the rows after `lastStep`. Returns the file that the rest moved to, if their columns are not ours. */
  async rewind(lastStep: number): Promise<string | undefined> {
    const path = this.folder.path(HISTORY_FILE);
    const header = lastStep >= 0 && existsSync(path) ? await headerOf(path) : undefined;
    const target = header === this.header ? HISTORY_FILE : earlierHistoryFile(lastStep);
    if (header) await this.folder.write(target, rowsUpTo(path, lastStep));
    if (target !== HISTORY_FILE) await this.folder.write(HISTORY_FILE, this.header);
    return header && target !== HISTORY_FILE ? target : undefined;
  }

  async add(row: number[]): Promise<void> {
    this.pending += csvRow(row);
    if (performance.now() >= this.nextFlush) await this.flush();
  }

  async flush(): Promise<void> {
    if (this.pending === "") return;
    const began = performance.now();
    await this.folder.write(HISTORY_FILE, this.longerCopy());
    this.pending = "";
    const now = performance.now();
    this.nextFlush = now + Math.max(FLUSH_MILLISECONDS, (now - began) / FLUSH_SHARE);
  }

  private async *longerCopy(): AsyncIterable<Uint8Array> {
    const path = this.folder.path(HISTORY_FILE);
    if (existsSync(path)) yield* createReadStream(path);
    else yield Buffer.from(this.header);
    yield Buffer.from(this.pending);
  }
}

/** An editor may have saved the file with a byte-order mark or CRLF. */
async function* linesOf(path: string): AsyncIterable<string> {
  const input = createReadStream(path);
  try {
    for await (const line of createInterface({ input, crlfDelay: Infinity }))
      yield `${line.replace(/^\uFEFF/, "")}\n`;
  } finally {
    input.destroy();
  }
}

async function headerOf(path: string): Promise<string | undefined> {
  for await (const line of linesOf(path)) return line;
  return undefined;
}

async function* rowsUpTo(path: string, lastStep: number): AsyncIterable<Uint8Array> {
  let chunk = "";
  for await (const line of linesOf(path)) {
    if (Number.parseInt(line, 10) > lastStep) break;
    chunk += line;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield Buffer.from(chunk);
    chunk = "";
  }
  yield Buffer.from(chunk);
}
