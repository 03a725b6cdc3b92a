import { createReadStream, existsSync } from "node:fs";
import { appendFile, readFile, stat, truncate } from "node:fs/promises";
import { createInterface } from "node:readline";
import { csvRow } from "../../output/csv.ts";
import { isHeldOpen, writeFailure } from "../files/atomic-file.ts";
import { earlierHistoryFile, HISTORY_FILE, stopFile, WAITING_ROWS_FILE } from "./file-names.ts";
import type { OutputFolder } from "./folder.ts";

const FLUSH_MILLISECONDS = 2000;

/** history.csv. While a spreadsheet on Windows holds it open, new rows wait in a file beside it. */
export class History {
  private readonly folder: OutputFolder;
  private readonly header: string;
  private readonly notify: (notice: string) => void;
  private pending = "";
  private nextFlush = 0;

  constructor(folder: OutputFolder, columns: string[], notify: (notice: string) => void) {
    this.folder = folder;
    this.header = csvRow(columns);
    this.notify = notify;
  }

  /**
   * Drops the rows after `lastStep`, but sets them aside if the run stopped at `stopStep`. The rest move to a file of their
   * own if their columns are not ours.
   */
  async rewind(lastStep: number, stopStep?: number): Promise<void> {
    const { folder } = this;
    const all = lastStep >= 0 || stopStep !== undefined ? await this.linesUpTo(stopStep ?? lastStep) : [];
    const isLater = (line: string): boolean => Number.parseInt(line, 10) > lastStep;
    const lines = all.filter((line) => !isLater(line));
    if (stopStep !== undefined && all.some(isLater))
      await folder.setAside(stopFile(stopStep, "csv"), { text: [all[0], ...all.filter(isLater)].join("") });
    const moved = lines[0] === this.header ? [] : lines.splice(0);
    if (moved.length > 1) {
      const target = await folder.setAside(earlierHistoryFile(lastStep), { text: moved.join("") });
      this.notify(`The history has other columns from here on; its earlier rows are now in ${target}.`);
    }
    await folder.write(HISTORY_FILE, lines.join("") || this.header);
    await folder.remove(WAITING_ROWS_FILE);
  }

  async add(row: number[]): Promise<void> {
    this.pending += csvRow(row);
    if (performance.now() >= this.nextFlush) await this.flush();
  }

  async flush(): Promise<void> {
    const { folder, pending } = this;
    const waitingPath = folder.path(WAITING_ROWS_FILE);
    const waiting = existsSync(waitingPath) ? await readFile(waitingPath, "utf8") : "";
    if (waiting + pending === "") return;
    const header = existsSync(folder.path(HISTORY_FILE)) ? "" : this.header;
    try {
      await this.append(HISTORY_FILE, header + waiting + pending);
      if (waiting) await folder.remove(WAITING_ROWS_FILE);
    } catch (error) {
      if (!isHeldOpen((error as Error).cause)) throw error;
      await this.append(WAITING_ROWS_FILE, pending);
      this.notify(
        `Another program holds ${HISTORY_FILE} open. New rows wait in ${WAITING_ROWS_FILE} until it lets go, or until the run is resumed.`,
      );
    }
    this.pending = "";
    this.nextFlush = performance.now() + FLUSH_MILLISECONDS;
  }

  /** All of the text or none, since a full disk could leave half a row. */
  private async append(file: string, text: string): Promise<void> {
    const path = this.folder.writablePath(file);
    const size = existsSync(path) ? (await stat(path)).size : 0;
    try {
      await appendFile(path, text, { flush: true });
    } catch (error) {
      await truncate(path, size).catch(() => {});
      throw writeFailure(path, error);
    }
  }

  /** The header, and each row once. An editor may have saved them with a byte-order mark or CRLF. */
  private async linesUpTo(lastStep: number): Promise<string[]> {
    const lines: string[] = [];
    let latest = -1;
    for (const path of [HISTORY_FILE, WAITING_ROWS_FILE]
      .map((file) => this.folder.path(file))
      .filter(existsSync)) {
      for await (const line of createInterface({ input: createReadStream(path), crlfDelay: Infinity })) {
        const step = Number.parseInt(line, 10);
        // A kill may have cut a later row short, within its step.
        if (lines.length > 0 && !(step > latest && step <= lastStep && line.includes(","))) continue;
        if (lines.push(`${line.replace(/^\uFEFF/, "")}\n`) > 1) latest = step;
      }
    }
    return lines;
  }
}
