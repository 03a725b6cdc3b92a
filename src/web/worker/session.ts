import { transfer } from "comlink";
import type { PreparedCase } from "../../case/prepare/prepare.ts";
import { BreakdownError, DeviceLostError } from "../../common/errors.ts";
import type { GpuBackend } from "../../gpu/backend.ts";
import { boundsOf } from "../../plot/ranges.ts";
import type { Host } from "../../simulation/host.ts";
import { concludeRun, type Summary, summarise } from "../../simulation/results/summary.ts";
import { type SetUp, setUp } from "../../simulation/setup/set-up.ts";
import { initialRunState, Stepper } from "../../simulation/stepping/stepper.ts";
import { runTimeLoop } from "../../simulation/stepping/time-loop.ts";
import { Painter } from "../draw/painter.ts";
import {
  type CaseSource,
  failureOf,
  type Listener,
  type Look,
  type Outline,
  type Reading,
  type RunState,
} from "../protocol.ts";
import { workerHost } from "./host.ts";
import { Pace } from "./pace.ts";
import { PageLog } from "./page-log.ts";

/** Numbers that change faster cannot be read, and laying them out takes time from the run. */
const READING_MILLISECONDS = 200;

export type FileKind = "snapshotFile" | "historyFile" | "checkpointFile";

/** One case on its device, as the page drives it. Whatever uses the solver takes its turn. */
export class Session {
  private readonly host: Host;
  private readonly listener: Listener;
  private readonly prepared: PreparedCase;
  private readonly backend: GpuBackend;
  private readonly painter: Painter;
  private readonly setupSeconds: number;
  private stepper: Stepper;
  private log: PageLog;
  private pace = new Pace();
  private state: RunState = "idle";
  private warnings: string[] = [];
  private look: Look | undefined;
  private isFrameQueued = false;
  private isLoopOn = false;
  private lastReading = 0;
  private queue: Promise<unknown> = Promise.resolve();

  private constructor(host: Host, listener: Listener, { prepared, stepper }: SetUp, began: number) {
    this.host = host;
    this.listener = listener;
    this.prepared = prepared;
    this.stepper = stepper;
    this.backend = stepper.backend as GpuBackend;
    this.log = new PageLog(prepared, stepper);
    this.painter = new Painter(() => ({ engine: this.backend.engine, problem: this.stepper.problem }));
    this.setupSeconds = (performance.now() - began) / 1000;
    this.backend.engine.workspace.context.device.lost.then(({ message, reason }) =>
      this.fail(new DeviceLostError(`The device was lost (${message.split("\n")[0] || reason}).`)),
    );
  }

  static async open(source: CaseSource, listener: Listener): Promise<Session> {
    const began = performance.now();
    const host = workerHost(source, (task, fraction) => listener.onTask(task, fraction));
    const session = new Session(host, listener, await setUp(host, source.text, { backend: "gpu" }), began);
    await session.begin();
    return session;
  }

  outline(): Outline {
    const { nodes, dimension, cellCount } = this.prepared.problem.mesh;
    const { adapter, deviceBytes } = this.backend.engine;
    const { grid } = this.stepper;
    const bounds = boundsOf(nodes, dimension);
    return {
      cells: grid?.cellCount ?? cellCount,
      isAdaptive: grid !== undefined,
      bounds,
      fields: this.painter.labels,
      adapter,
      deviceBytes,
    };
  }

  async run(): Promise<void> {
    if (this.hasEnded) return;
    this.report("running");
    if (this.isLoopOn) return;
    this.isLoopOn = true;
    while (this.state === "running") await this.attempt(() => this.runBatch());
    this.isLoopOn = false;
  }

  pause(): void {
    if (this.state === "running") this.step(0);
  }

  /** Reports how the run stands, once what was asked for earlier is done. */
  announce(): Promise<void> {
    return this.inTurn(async () => {
      if (!this.hasEnded) this.report();
    });
  }

  step(count = 1): Promise<void> {
    if (!this.hasEnded) this.state = "paused";
    return this.attempt(async () => {
      if (!this.hasEnded) await this.advance(count);
      const present = await this.log.presentRow();
      if (!this.hasEnded) this.report(this.state, { present });
      await this.draw();
    });
  }

  /** Goes back to step 0, and keeps the mesh, the operators and the kernels. */
  reset(): Promise<void> {
    this.state = "idle";
    return this.attempt(async () => {
      const { problem, initialState } = this.prepared;
      this.stepper = await Stepper.open(
        this.host,
        problem,
        initialRunState(initialState),
        {},
        async () => this.backend,
      );
      this.log = new PageLog(this.prepared, this.stepper);
      this.pace = new Pace();
      await this.begin();
      this.report(this.hasEnded ? "idle" : this.state);
      await this.draw();
    });
  }

  /** Of several looks that wait for their turn, only the last is drawn. */
  show(look: Look): void {
    this.look = look;
    if (this.isFrameQueued) return;
    this.isFrameQueued = true;
    this.attempt(() => {
      this.isFrameQueued = false;
      return this.draw();
    });
  }

  valueAt(x: number, y: number): Promise<number | undefined> {
    return this.painter.valueAt(x, y);
  }

  file(kind: FileKind): Promise<{ blob: Blob; step: number }> {
    return this.inTurn(async () => ({ blob: await this.log[kind](), step: this.stepper.now.step }));
  }

  private get hasEnded(): boolean {
    return this.state === "finished" || this.state === "failed";
  }

  private begin(): Promise<void> {
    this.warnings = [];
    this.stepper.onWarning = (warning) => this.warnings.push(warning);
    return this.log.addRow();
  }

  private inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(task);
    this.queue = result.catch(() => {});
    return result;
  }

  private attempt(task: () => Promise<void>): Promise<void> {
    return this.inTurn(() =>
      task().catch(async (error: unknown) => {
        this.fail(error);
        // The last good state shows where it went wrong.
        if (error instanceof BreakdownError) await this.draw();
      }),
    );
  }

  private async runBatch(): Promise<void> {
    if (this.state !== "running") return;
    const [began, first] = [performance.now(), this.stepper.now.step];
    await this.advance(this.pace.batch.size);
    const stepped = performance.now();
    this.pace.noteSteps(this.stepper.now.step - first, (stepped - began) / 1000);
    if (this.state !== "running") return;
    if (stepped - this.lastReading > READING_MILLISECONDS) this.report();
    if (!this.pace.isFrameDue || this.isFrameQueued) return;
    await this.draw();
    this.pace.noteFrame((performance.now() - stepped) / 1000);
  }

  private async advance(steps: number): Promise<void> {
    const { prepared, stepper, log } = this;
    const ending = await runTimeLoop(prepared.case, stepper, log, { lastStep: stepper.now.step + steps });
    if (ending === "steps taken") return;
    const results = await concludeRun(log, ending);
    if (results.unsettled) this.warnings.push(results.unsettled);
    await this.draw();
    const isFinished = ending === "finished" && !results.unsettled;
    const summary = this.summary({ status: isFinished ? "finished" : "stopped", ...results });
    this.report("finished", { summary });
  }

  private async draw(): Promise<void> {
    if (!this.look) return;
    const { step, time } = this.stepper.now;
    const moment = this.prepared.case.time.steady ? { step } : { step, time };
    const frame = { ...(await this.painter.draw(this.look)), moment };
    this.listener.onFrame(transfer(frame, [frame.image]));
  }

  private fail(error: unknown): void {
    const failure = failureOf(error);
    this.report("failed", { failure, summary: this.summary({ status: "failed", error: failure.message }) });
  }

  private get notices(): string[] {
    return [...new Set([...this.prepared.notices, ...this.backend.notices, ...this.warnings])];
  }

  private get residual(): number | undefined {
    return this.prepared.problem.isSteady ? this.log.convergence.relative(this.stepper.now.step) : undefined;
  }

  private summary(outcome: Pick<Summary, "status" | "error" | "errors" | "forces">): Reading["summary"] {
    const summary = summarise(this.log, {
      ...outcome,
      setupSeconds: this.setupSeconds,
      notices: this.notices,
    });
    return { ...summary, drawingSeconds: this.pace.drawingSeconds };
  }

  private report(state = this.state, more: Partial<Reading> = {}): void {
    const { step, time } = this.stepper.now;
    const { time: limits } = this.prepared.case;
    this.state = state;
    this.lastReading = performance.now();
    this.listener.onReading({
      state,
      step,
      time,
      fraction: state === "finished" ? 1 : limits.steady ? step / limits.steps : time / limits.end,
      stepsPerSecond: this.pace.stepsPerSecond,
      cells: this.stepper.grid?.cellCount,
      residual: this.residual,
      rows: this.log.takeNewRows(),
      notices: this.notices,
      ...more,
    });
  }
}
