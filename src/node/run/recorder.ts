import { setImmediate as nextTurn } from "node:timers/promises";
import type { PreparedCase } from "../../case/prepare/prepare.ts";
import type { Clock } from "../../engine/backend.ts";
import { pvdText } from "../../output/pvd.ts";
import type { RunOptions } from "../../simulation/options.ts";
import type { Checkpoint } from "../../simulation/results/checkpoint.ts";
import { RunLog } from "../../simulation/results/run-log.ts";
import { type CaseFields, simulationMesh } from "../../simulation/results/run-snapshot.ts";
import type { Stepper } from "../../simulation/stepping/stepper.ts";
import { writeCheckpoint } from "./checkpoint-file.ts";
import * as names from "./file-names.ts";
import type { OutputFolder } from "./folder.ts";
import { History } from "./history.ts";

/** The series is written whole, so while snapshots come fast it waits until it has grown by this fraction. */
const SERIES_GROWTH = 1 / 32;
const SERIES_MILLISECONDS = 2000;

/**
 * Keeps the history, the snapshots and the checkpoint in step. A checkpoint counts the rows and snapshots
 * written before it; a resumed run drops any later ones, and so ends with the files of an unbroken run.
 */
export class Recorder extends RunLog {
  private readonly folder: OutputFolder;
  private readonly identity: Pick<Checkpoint, "mesh" | "case">;
  private readonly snapshots: Clock[];
  /** Snapshots that the user has removed, which the series must not name. */
  private readonly missing = new Set<string>();
  private readonly onSnapshot: RunOptions["onSnapshot"];
  private history: History | undefined;
  /** The file that is being written while the run goes on, and how many snapshots are on disk. */
  private writing: Promise<void> = Promise.resolve();
  private hasFailed = false;
  private savedCount: number;
  private series = { written: 0, waiting: 0, due: 0 };

  constructor(
    prepared: PreparedCase,
    stepper: Stepper,
    folder: OutputFolder,
    start: Checkpoint,
    onSnapshot?: RunOptions["onSnapshot"],
  ) {
    super(prepared, stepper, start);
    this.folder = folder;
    this.onSnapshot = onSnapshot;
    this.identity = { mesh: start.mesh, case: start.case };
    this.snapshots = [...start.snapshots];
    this.savedCount = this.snapshots.length;
  }

  get lastSnapshot(): string | undefined {
    return this.savedCount > 0 ? names.snapshotFile(this.savedCount - 1) : undefined;
  }

  /**
   * Brings the folder back to how it was at the checkpoint, in an order that leaves no name dangling. What a stop wrote
   * after it is set aside, unless the run is new.
   */
  async rewind(isNew: boolean, notify: (notice: string) => void): Promise<void> {
    const { folder, snapshots } = this;
    const { steps, solution = "" } = isNew ? {} : await folder.lastSummary();
    const stopStep = Number.isInteger(steps) ? steps : undefined;
    const files = new Set(await folder.ownFiles());
    if (
      stopStep !== undefined &&
      files.has(solution) &&
      (names.snapshotIndex(solution) ?? -1) >= snapshots.length
    )
      await folder.setAside(names.stopFile(stopStep, "vtu"), { file: solution });
    this.history = new History(folder, Object.keys(await this.row()), notify);
    await this.history.rewind(this.historyStep, stopStep);
    await folder.remove(names.SUMMARY_FILE);
    const kept = new Set([names.CHECKPOINT_FILE, names.HISTORY_FILE, names.RESOLVED_FILE, names.SERIES_FILE]);
    for (const file of snapshots.map((_, index) => names.snapshotFile(index))) {
      (files.has(file) ? kept : this.missing).add(file);
    }
    if (snapshots.length > 0) await this.writeSeries();
    else await folder.remove(names.SERIES_FILE);
    for (const file of files)
      if (!kept.has(file) && (isNew || !names.isSetAside(file))) await folder.remove(file);
  }

  protected async keepRow(row: Record<string, number>): Promise<void> {
    if (this.hasFailed) await this.writing;
    await this.history?.add(Object.values(row));
  }

  /** Adds the current state to the series, unless it is there. A listener hears of it once it is on disk. */
  async addSnapshot(): Promise<void> {
    await this.writing;
    const { step, time } = this.stepper.now;
    const isRepeat = this.snapshots.at(-1)?.step === step;
    const file = names.snapshotFile(this.snapshots.length - Number(isRepeat));
    if (isRepeat && !this.missing.has(file)) return;
    const { mesh, fields, chunks } = await this.capture();
    if (!isRepeat) this.snapshots.push({ step, time });
    const count = this.snapshots.length;
    await this.inBackground(async () => {
      await this.folder.write(file, chunks());
      this.savedCount = count;
      this.missing.delete(file);
      const { series } = this;
      if (++series.waiting >= SERIES_GROWTH * series.written || performance.now() >= series.due)
        await this.writeSeries();
    });
    if (!this.onSnapshot) return;
    await this.writing;
    await this.onSnapshot({ time, step, mesh: simulationMesh(mesh), fields: fields() as CaseFields });
  }

  /** Writes all that still waits: files, rows and entries of the series. */
  async flush(): Promise<void> {
    await this.history?.flush();
    await this.writing;
    if (this.series.waiting > 0) await this.writeSeries();
  }

  async saveCheckpoint(): Promise<void> {
    const checkpoint = await this.checkpoint(this.identity, [...this.snapshots]);
    await this.flush();
    await this.inBackground(() =>
      writeCheckpoint(this.folder.writablePath(names.CHECKPOINT_FILE), checkpoint),
    );
  }

  /** Resolves once no file is being written, whatever became of it. */
  settled(): Promise<void> {
    return this.writing.catch(() => {});
  }

  /** One file at a time, and in order. It begins once the caller has given the device its next steps; a failure shows at the next wait. */
  private async inBackground(write: () => Promise<void>): Promise<void> {
    await this.writing;
    this.writing = nextTurn().then(write);
    this.writing.catch(() => {
      this.hasFailed = true;
    });
  }

  private async writeSeries(): Promise<void> {
    const entries = this.snapshots
      .slice(0, this.savedCount)
      .map(({ time }, index) => ({ time, file: names.snapshotFile(index) }));
    await this.folder.write(
      names.SERIES_FILE,
      pvdText(entries.filter(({ file }) => !this.missing.has(file))),
    );
    this.series = { written: entries.length, waiting: 0, due: performance.now() + SERIES_MILLISECONDS };
  }
}
