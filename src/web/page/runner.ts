import { proxy, type Remote } from "comlink";
import { NoAdapterError } from "../../common/errors.ts";
import {
  type CaseSource,
  type Failure,
  failureOf,
  type Listener,
  type Reading,
  type RunState,
} from "../protocol.ts";
import type { Session } from "../worker/session.ts";
import { byId, setText } from "./dom.ts";
import { hideFailure } from "./failures.ts";
import { Histories } from "./histories.ts";
import type { Stage } from "./stage.ts";
import { showOutline, showReading, showState, showTask } from "./status.ts";
import { type Hired, hireWorker } from "./workers.ts";

const DOWNLOADS = ["save-picture", "save-snapshot", "save-history", "save-checkpoint"];

/** Runs one case at a time in a worker, and keeps the buttons and the readings in step with it. */
export class Runner {
  session: Remote<Session> | undefined;
  reading: Reading | undefined;
  /** Whether the case runs, or will as soon as it can. */
  isOn = false;
  private state: RunState = "idle";
  private source: CaseSource | undefined;
  private worker: Hired | undefined;
  private readonly stage: Stage;
  private readonly histories = new Histories();
  private readonly onFailure: (failure: Failure) => void;

  constructor(stage: Stage, onFailure: (failure: Failure) => void) {
    this.stage = stage;
    this.onFailure = onFailure;
    byId("step").onclick = (): void => {
      this.switchOn(false);
      this.session?.step();
    };
    byId("reset").onclick = (): void => this.reset();
  }

  /** Drops the present case at once, wherever it stands. */
  clear(runs: boolean): void {
    this.worker?.dismiss();
    this.worker = this.session = this.reading = this.source = undefined;
    this.stage.detach();
    this.histories.clear();
    hideFailure();
    showOutline();
    showReading();
    showTask("Starting");
    this.isOn = runs;
    this.enter("preparing");
  }

  async open(source: CaseSource): Promise<void> {
    this.clear(this.isOn);
    this.source = source;
    if (!navigator.gpu) return this.fail(new NoAdapterError("This browser offers no WebGPU."));
    const worker = hireWorker((error) => this.fail(error));
    this.worker = worker;
    // A dismissed worker's last messages may still be on their way.
    const ifCurrent =
      <Inputs extends unknown[]>(hear: (...inputs: Inputs) => void) =>
      (...inputs: Inputs): void => {
        if (this.worker === worker) hear(...inputs);
      };
    const listener: Listener = {
      onTask: ifCurrent(showTask),
      onReading: ifCurrent((reading) => this.read(reading)),
      onFrame: ifCurrent((frame) => this.stage.show(frame)),
    };
    try {
      const session = await worker.jobs.openSession(source, proxy(listener));
      const outline = await session.outline();
      if (this.worker !== worker) return;
      this.session = session;
      showOutline(outline);
      this.stage.attach(session, outline);
      await (this.isOn ? session.run() : session.announce());
    } catch (error) {
      if (this.worker === worker) this.fail(error);
    }
  }

  pause(): void {
    this.switchOn(false);
    this.session?.pause();
  }

  reset(): void {
    this.switchOn(false);
    hideFailure();
    if (this.hasDevice) this.session?.reset();
    else if (this.source) this.open(this.source);
  }

  /** For a case that did not get as far as a session. */
  fail(error: unknown): void {
    const failure = failureOf(error);
    this.worker?.dismiss();
    this.worker = this.session = undefined;
    this.isOn = false;
    this.enter("failed", { status: "failed", error: failure.message });
    this.onFailure(failure);
  }

  private get hasDevice(): boolean {
    return !!this.session && (this.reading?.failure?.name ?? "BreakdownError") === "BreakdownError";
  }

  private get hasEnded(): boolean {
    return this.state === "finished" || this.state === "failed";
  }

  run(): void {
    if (this.hasEnded) this.reset();
    this.switchOn(true);
    this.session?.run();
  }

  private read(reading: Reading): void {
    this.reading = reading;
    showReading(reading);
    this.histories.add(reading.rows, reading.present);
    if (reading.summary) this.isOn = false;
    this.enter(reading.state, reading.summary);
    if (reading.failure) this.onFailure(reading.failure);
  }

  private enter(state: RunState, summary?: object): void {
    this.state = state;
    showState(state, summary);
    this.switchOn(this.isOn);
    byId("run").disabled = byId("reset").disabled = state === "failed" && !this.source;
    byId("step").disabled = !this.session || this.hasEnded;
    for (const id of DOWNLOADS) byId(id).disabled = !this.hasDevice;
  }

  private switchOn(isOn: boolean): void {
    this.isOn = isOn;
    byId("run").classList.toggle("is-on", isOn);
    setText("run-label", isOn ? "Pause" : "Run");
  }
}
