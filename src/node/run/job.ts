import { setTimeout as sleep } from "node:timers/promises";
import type { PreparedCase } from "../../case/prepare/prepare.ts";
import { BreakdownError, DeviceError, DeviceLostError } from "../../common/errors.ts";
import type { RunOptions } from "../../simulation/options.ts";
import type { Checkpoint } from "../../simulation/results/checkpoint.ts";
import { presentCase } from "../../simulation/results/present-case.ts";
import { recordOf, resolvedText, withChanges } from "../../simulation/results/run-record.ts";
import { concludeRun, type Summary, summarise } from "../../simulation/results/summary.ts";
import { Stepper } from "../../simulation/stepping/stepper.ts";
import { type Ending, runTimeLoop } from "../../simulation/stepping/time-loop.ts";
import { type BackendFactory, createBackend } from "../engines/backends.ts";
import { packageVersion } from "../files/package-info.ts";
import { NODE_HOST } from "../host.ts";
import { readCheckpoint, writeCheckpoint } from "./checkpoint-file.ts";
import { firstCheckpoint, matchCheckpoint } from "./checkpoint-match.ts";
import { CHECKPOINT_FILE, RESOLVED_FILE, SUMMARY_FILE, stopFile } from "./file-names.ts";
import type { OutputFolder } from "./folder.ts";
import { type Inputs, removeOtherCopies } from "./inputs.ts";
import { writePicture, writeSurfaces } from "./last-state.ts";
import { Recorder } from "./recorder.ts";

const MAX_NEW_DEVICES = 3;
/** A driver needs a moment to reset its GPU. */
const RESET_MILLISECONDS = 2000;

export interface JobOptions extends RunOptions {
  /** Hears how the run stands before its first step. */
  onStart?: (summary: Summary) => void;
  /** Takes the place of the single device's back end. */
  openBackend?: BackendFactory;
  /** Puts a failure in the caller's terms, before the summary records it. */
  reword?: (error: unknown) => void;
}

/** A run that got as far as stepping has a summary, even when it ends in an error or an abort. */
export interface Outcome {
  summary: Summary;
  /** As the user named it. */
  folder: string;
  interruption?: { error: unknown };
  /** The step of the checkpoint, if the run gave up for want of a device. */
  strandedAt?: number;
}

interface Leg {
  stepper: Stepper;
  recorder: Recorder;
}

/** One run in its folder, from a checkpoint to the summary, on as many devices as it takes. */
export class Job {
  private readonly prepared: PreparedCase;
  private readonly folder: OutputFolder;
  private readonly inputs: Inputs;
  private readonly options: JobOptions;
  private readonly notices = new Set<string>();
  private readonly workOnLostDevices = { steps: 0, seconds: 0 };
  private results: Pick<Summary, "errors" | "forces" | "surfaces" | "unsettled"> = {};
  private leg!: Leg;
  private resumedFrom: number | undefined;
  private setupSeconds = 0;
  private newDevices = 0;
  private strandedAt: number | undefined;

  constructor(prepared: PreparedCase, folder: OutputFolder, inputs: Inputs, options: JobOptions) {
    this.inputs = inputs;
    this.prepared = prepared;
    this.folder = folder;
    this.options = options;
  }

  /** `began` is when the set-up began. Nothing in the folder changes until the back end stands. */
  async run(earlier: Checkpoint | undefined, began: number): Promise<Outcome> {
    const { prepared, folder, options } = this;
    for (const notice of prepared.notices) this.notify(notice);
    if (options.resume && !earlier)
      this.notify("The earlier run was killed during set-up; starting at step 0.");
    const start = earlier
      ? matchCheckpoint(earlier, prepared.problem, folder.path(CHECKPOINT_FILE))
      : firstCheckpoint(prepared);
    this.resumedFrom = earlier?.step;
    const stepper = await this.openStepper(start, options);
    try {
      const recorded = await this.writeRecord({ ...start, ...(await stepper.runState()) }, earlier);
      this.leg = { stepper, recorder: new Recorder(prepared, stepper, folder, recorded, options.onSnapshot) };
      this.setupSeconds = (performance.now() - began) / 1000;
      options.onStart?.(this.summary("stopped"));
      return { folder: folder.name, ...(await this.finish(start.step + (options.steps ?? Infinity))) };
    } finally {
      await this.leg?.recorder.settled();
      await (this.leg?.stepper ?? stepper).backend.dispose();
    }
  }

  /** Says what is about to run, in the checkpoint and in resolved.toml, so that a kill cannot undo a change. */
  private async writeRecord(start: Checkpoint, earlier?: Checkpoint): Promise<Checkpoint> {
    const { prepared, folder, options } = this;
    const given = (["mesh", "initial"] as const).filter((option) => options[option]);
    const own = { ...recordOf(prepared.case), ...(await this.inputs.copyTo(folder, prepared.case)), given };
    const record = earlier?.case ? withChanges(own, earlier.case, earlier) : own;
    if (earlier?.sums && !start.sums) {
      const copy = await folder.setAside(stopFile(earlier.step, "teno"), { file: CHECKPOINT_FILE });
      this.notify(`The averages start anew. The checkpoint with the earlier ones is now ${copy}.`);
    }
    const averageFrom = start.sums && start.averageFrom;
    const isChanged = !earlier?.case || record.changes.length > earlier.case.changes.length;
    // That the case had settled says nothing of the changed one.
    const residual = isChanged ? { ...start.residual, finishedAt: undefined } : start.residual;
    const recorded = { ...start, averageFrom, residual, case: record, ranges: prepared.carriedRanges };
    if (isChanged) await writeCheckpoint(folder.writablePath(CHECKPOINT_FILE), recorded);
    await folder.write(RESOLVED_FILE, resolvedText(record, prepared, packageVersion()));
    if (!earlier) await removeOtherCopies(folder, record);
    return recorded;
  }

  private async finish(lastStep: number): Promise<Omit<Outcome, "folder">> {
    try {
      const ending = await this.stepOnAnyDevice(lastStep);
      const summary = this.summary(ending === "finished" && !this.results.unsettled ? "finished" : "stopped");
      await this.writeSummary(summary);
      return {
        summary,
        ...(ending === "aborted" && { interruption: { error: this.options.signal?.reason } }),
      };
    } catch (error) {
      // The first failure is the one to report, and a second, such as a disk still full, must not hide it.
      const salvage = error instanceof BreakdownError ? this.writeLastState() : this.leg.recorder.flush();
      await salvage.catch(() => {});
      await this.leg.recorder.settled();
      this.options.reword?.(error);
      const summary = this.summary("failed", error instanceof Error ? error.message : String(error));
      await this.writeSummary(summary).catch(() => {});
      return { summary, interruption: { error }, strandedAt: this.strandedAt };
    }
  }

  private async stepOnAnyDevice(lastStep: number): Promise<Ending> {
    for (;;) {
      const { stepper, recorder } = this.leg;
      try {
        await recorder.rewind(this.resumedFrom === undefined && this.newDevices === 0, (notice) =>
          this.notify(notice),
        );
        const ending = await runTimeLoop(this.prepared.case, stepper, recorder, {
          ...this.options,
          lastStep,
        });
        await this.writeLastState(ending);
        return ending;
      } catch (error) {
        if (!(error instanceof DeviceLostError) || this.options.device) throw error;
        await this.replaceDevice(error);
      }
    }
  }

  private async replaceDevice(loss: DeviceError): Promise<void> {
    const { backend, work } = this.leg.stepper;
    await backend.dispose();
    await this.leg.recorder.settled();
    const path = this.folder.path(CHECKPOINT_FILE);
    const start = matchCheckpoint(await readCheckpoint(path), this.prepared.problem, path);
    for (let cause = loss; ; await sleep(RESET_MILLISECONDS)) {
      if (++this.newDevices > MAX_NEW_DEVICES) {
        this.strandedAt = start.step;
        throw new DeviceLostError(
          `Gave up after ${MAX_NEW_DEVICES} tries with a new device. ${cause.message} ` +
            `The checkpoint at step ${start.step} is good: go on with --resume, on another --adapter or --backend if need be.`,
          { cause },
        );
      }
      this.notify(
        `The device was lost; going on from step ${start.step} on a new one (try ${this.newDevices} of ${MAX_NEW_DEVICES}).`,
      );
      try {
        // Naming the adapter keeps the run from sliding onto a far slower one while its own is away.
        const stepper = await this.openStepper(start, { backend: "gpu", adapter: backend.adapter?.name });
        this.leg = {
          stepper,
          recorder: new Recorder(this.prepared, stepper, this.folder, start, this.options.onSnapshot),
        };
        this.workOnLostDevices.steps += work.steps;
        this.workOnLostDevices.seconds += work.seconds;
        return;
      } catch (error) {
        if (!(error instanceof DeviceError)) throw error;
        cause = error;
      }
    }
  }

  private async openStepper(start: Checkpoint, options: RunOptions): Promise<Stepper> {
    const { openBackend = createBackend } = this.options;
    const stepper = await Stepper.open(NODE_HOST, this.prepared.problem, start, options, openBackend);
    stepper.onWarning = (warning) => this.notify(warning);
    for (const notice of stepper.backend.notices) this.notify(notice);
    return stepper;
  }

  private async writeLastState(ending?: Ending): Promise<void> {
    const { prepared, folder } = this;
    const { stepper, recorder } = this.leg;
    const results = await concludeRun(recorder, ending);
    if (results.unsettled) this.notify(`Warning: ${results.unsettled}`);
    await recorder.flush();
    this.results = {
      ...results,
      ...(prepared.surfaceSides.size > 0 && {
        surfaces: await writeSurfaces(presentCase(prepared, stepper), stepper, folder),
      }),
    };
    await writePicture(prepared, stepper, folder);
  }

  private notify(notice: string): void {
    if (this.notices.has(notice)) return;
    this.notices.add(notice);
    this.options.onNotice?.(notice);
  }

  private writeSummary(summary: Summary): Promise<void> {
    return this.folder.write(SUMMARY_FILE, `${JSON.stringify(summary, null, 2)}\n`);
  }

  private summary(status: Summary["status"], error?: string): Summary {
    const { recorder } = this.leg;
    return summarise(recorder, {
      status,
      ...(error !== undefined && { error }),
      ...(this.resumedFrom !== undefined && { resumedFrom: this.resumedFrom }),
      setupSeconds: this.setupSeconds,
      lostWork: this.workOnLostDevices,
      ...(recorder.lastSnapshot && { solution: recorder.lastSnapshot }),
      ...this.results,
      notices: [...this.notices],
    });
  }
}
