import type { PreparedCase } from "../../case/prepare.ts";
import { toFields } from "../../case/units.ts";
import type { Clock } from "../../discretisation/backend.ts";
import { pvdText } from "../../output/pvd.ts";
import { vtuChunks } from "../../output/vtu.ts";
import { constantsOf } from "../../physics/index.ts";
import { type Measurements, takeMeasurements } from "../../simulation/measurements.ts";
import type { Stepper } from "../../simulation/stepper.ts";
import { type Checkpoint, writeCheckpoint } from "./checkpoint-file.ts";
import { equationsFingerprint } from "./checkpoint-match.ts";
import { Convergence } from "./convergence.ts";
import * as names from "./file-names.ts";
import type { OutputFolder } from "./folder.ts";
import { History } from "./history.ts";

/**
 * Keeps the history, the snapshots and the checkpoint in step. A checkpoint counts the rows and snapshots
 * written before it; a resumed run drops any later ones, and so ends with the files of an unbroken run.
 */
export class Recorder {
  readonly convergence: Convergence;
  private readonly prepared: PreparedCase;
  private readonly stepper: Stepper;
  private readonly folder: OutputFolder;
  private readonly mesh: Checkpoint["mesh"];
  private readonly snapshots: Clock[];
  /** Snapshots that the user has removed, which the series must not name. */
  private readonly missing = new Set<string>();
  private history: History | undefined;
  private historyStep: number;
  private latest: (Measurements & { step: number }) | undefined;

  constructor(prepared: PreparedCase, stepper: Stepper, folder: OutputFolder, start: Checkpoint) {
    this.prepared = prepared;
    this.stepper = stepper;
    this.folder = folder;
    this.mesh = start.mesh;
    this.snapshots = [...start.snapshots];
    this.historyStep = start.historyStep;
    this.convergence = new Convergence(start.residual, stepper.backend.kind);
  }

  get lastSnapshot(): string | undefined {
    return this.snapshots.length > 0 ? names.snapshotFile(this.snapshots.length - 1) : undefined;
  }

  /** Brings the folder back to how it was at the checkpoint, in an order that leaves no name dangling. */
  async rewind(notify: (notice: string) => void): Promise<void> {
    const { folder, snapshots } = this;
    await folder.remove(names.SUMMARY_FILE);
    const files = new Set(await folder.ownFiles());
    const kept = new Set([names.CHECKPOINT_FILE, names.HISTORY_FILE]);
    for (const file of snapshots.map((_, index) => names.snapshotFile(index))) {
      (files.has(file) ? kept : this.missing).add(file);
    }
    if (snapshots.length > 0) await this.writeSeries();
    else await folder.remove(names.SERIES_FILE);
    for (const file of files) {
      const stays = kept.has(file) || file === names.SERIES_FILE;
      if (!stays && !(names.isEarlierHistory(file) && this.historyStep >= 0)) await folder.remove(file);
    }
    this.history = new History(folder, Object.keys(await this.row()));
    const moved = await this.history.rewind(this.historyStep);
    if (moved) notify(`The history has other columns from here on; its earlier rows are now in ${moved}.`);
  }

  async measure(): Promise<Measurements> {
    const { step } = this.stepper.now;
    if (this.latest?.step === step) return this.latest;
    this.latest = { ...(await takeMeasurements(this.prepared, this.stepper)), step };
    // A back end that has only loaded a state knows no residual; the checkpoint's holds until it steps.
    if (this.stepper.work.steps > 0) this.convergence.residual.last = this.latest.residual;
    return this.latest;
  }

  /** Adds the current step to the history, unless it is there. */
  async addRow(): Promise<void> {
    const { step } = this.stepper.now;
    if (step <= this.historyStep) return;
    const row = await this.row();
    this.convergence.notePeak();
    this.historyStep = step;
    await this.history?.add(Object.values(row));
  }

  /** Adds the current state to the series, unless it is there. */
  async addSnapshot(): Promise<void> {
    const { problem } = this.prepared;
    const { step, time } = this.stepper.now;
    const isRepeat = this.snapshots.at(-1)?.step === step;
    const file = names.snapshotFile(this.snapshots.length - Number(isRepeat));
    if (isRepeat && !this.missing.has(file)) return;
    const fields = toFields(problem, await this.stepper.read());
    const troubled = await this.stepper.backend.troubled();
    const constants = constantsOf(problem.equations.parameters);
    await this.folder.write(file, vtuChunks(problem.mesh, fields, { troubled, time, constants }));
    if (!isRepeat) this.snapshots.push({ step, time });
    this.missing.delete(file);
    await this.writeSeries();
  }

  async flushHistory(): Promise<void> {
    await this.history?.flush();
  }

  async saveCheckpoint(): Promise<void> {
    const { problem } = this.prepared;
    const state = await this.stepper.read();
    if (problem.steady) await this.measure();
    await this.flushHistory();
    await writeCheckpoint(await this.folder.writablePath(names.CHECKPOINT_FILE), {
      mesh: this.mesh,
      equations: equationsFingerprint(problem, this.stepper.now.time),
      scales: problem.scales,
      ...this.stepper.now,
      residual: this.convergence.residual,
      historyStep: this.historyStep,
      snapshots: this.snapshots,
      state,
    });
  }

  private async row(): Promise<Record<string, number>> {
    const { columns } = await this.measure();
    const { step, time, dt } = this.stepper.now;
    const residual = this.prepared.problem.steady && { residual: this.convergence.relative(step) };
    return { step, time, dt, ...residual, ...columns };
  }

  private writeSeries(): Promise<void> {
    const entries = this.snapshots.map(({ time }, index) => ({ time, file: names.snapshotFile(index) }));
    return this.folder.write(
      names.SERIES_FILE,
      pvdText(entries.filter(({ file }) => !this.missing.has(file))),
    );
  }
}
