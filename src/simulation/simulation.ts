/// <reference lib="esnext.disposable" preserve="true" />

import type { Mesh } from "../mesh/mesh.ts";

/// <reference lib="esnext.disposable" preserve="true" />

import type { CaseInput } from "../case/parse/schema.ts";
import { type ErrorNorms, errorNorms } from "../case/prepare/error-norms.ts";
import type { PreparedCase } from "../case/prepare/prepare.ts";
import { InputError } from "../common/errors.ts";
import { rethrowForLibrary } from "../common/library-terms.ts";
import type { AdapterSummary, Clock } from "../engine/backend.ts";
import { ADVANCE_OPTIONS, type AdvanceOptions, checkOptions, type SimulationOptions } from "./options.ts";
import { PORTABLE_HOST } from "./portable-host.ts";
import { fieldsWithMeans, takeMeasurements } from "./results/measurements.ts";
import { RunLog } from "./results/run-log.ts";
import { type CaseFields, type SimulationMesh, simulationMesh } from "./results/run-snapshot.ts";
import { concludeRun } from "./results/summary.ts";
import { type SetUp, setUp } from "./setup/set-up.ts";
import type { Stepper } from "./stepping/stepper.ts";
import { runTimeLoop } from "./stepping/time-loop.ts";

/** A case on a back end, which a script steps and reads. It writes no files. Calls that overlap take turns. */
export class Simulation {
  readonly backend: "gpu" | "cpu";
  readonly adapter: AdapterSummary | null;

  /** Things the user should hear, such as cells that run at a lower order. Stepping may add some. */
  readonly notices: readonly string[];
  #live: RunLog | undefined;
  readonly #notices: string[];

  #shown: { cells: Mesh; mesh: SimulationMesh };
  #deviceBytes: number;
  #clock: Clock = { step: 0, time: 0 };
  #queue: Promise<unknown> = Promise.resolve();

  protected constructor({ prepared, stepper }: SetUp) {
    this.#shown = { cells: stepper.problem.mesh, mesh: simulationMesh(stepper.problem.mesh) };

    this.backend = stepper.backend.kind;
    this.adapter = stepper.backend.adapter;
    this.#deviceBytes = stepper.backend.deviceBytes;
    this.#notices = [...prepared.notices, ...stepper.backend.notices];
    this.notices = this.#notices;
    stepper.onWarning = (warning) => this.#notices.push(warning);
    this.#live = new RunLog(prepared, stepper);
  }

  /** Sets up a case from its TOML text, or from an object with a case file's keys. */
  static async create(input: string | CaseInput, options: SimulationOptions = {}): Promise<Simulation> {
    return new Simulation(await setUp(PORTABLE_HOST, input, options).catch(rethrowForLibrary));
  }

  /** The cells that `fields` has values for. A mesh that adapts changes as the simulation steps. */
  get mesh(): SimulationMesh {
    const cells = this.#live?.stepper.problem.mesh ?? this.#shown.cells;
    if (cells !== this.#shown.cells) this.#shown = { cells, mesh: simulationMesh(cells) };
    return this.#shown.mesh;
  }

  get deviceBytes(): number {
    this.#deviceBytes = this.#live?.stepper.backend.deviceBytes ?? this.#deviceBytes;
    return this.#deviceBytes;
  }

  get time(): number {
    return (this.#live?.stepper.now ?? this.#clock).time;
  }

  /** Steps taken so far. */
  get steps(): number {
    return (this.#live?.stepper.now ?? this.#clock).step;
  }

  /** Takes `count` steps, even past the case's end time. */
  async step(count = 1): Promise<void> {
    checkOptions({ steps: count }, ADVANCE_OPTIONS);
    return this.#inTurn(() => this.#advance({ steps: count }, Infinity));
  }

  /** Goes on to the case's end time, or to `until`, but for no more than `steps` steps. Without those, a steady case goes on until it converges. */
  async advance(options: AdvanceOptions = {}): Promise<void> {
    checkOptions(options, ADVANCE_OPTIONS);
    return this.#inTurn((_, { case: { time } }) => {
      const { until = time.steady ? Infinity : time.end } = options;
      if (time.steady && until < Infinity)
        throw new InputError("Time stands still in a steady case. Leave out until.");
      if (until < this.time) throw new InputError(`The time is already ${this.time}. Give a later until.`);
      return this.#advance(options, until);
    });
  }

  /** Fresh arrays of cell averages in the case's units; `velocity` has three numbers a cell. `Scalar` tells TypeScript the names of the case's scalars. */
  fields<Scalar extends string = never>(): Promise<CaseFields & Record<Scalar, Float64Array>> {
    return this.#inTurn(
      async (stepper) => (await fieldsWithMeans(stepper)) as CaseFields & Record<Scalar, Float64Array>,
    );
  }

  /** Totals, least values, probes and forces, under the names of history.csv's columns. */
  measure(): Promise<Record<string, number>> {
    return this.#inTurn(async (stepper, prepared) => (await takeMeasurements(prepared, stepper)).columns);
  }

  /** Norms of the error against the case's `exact`, if it has one. */
  errors(): Promise<ErrorNorms | undefined> {
    return this.#inTurn(async (stepper, prepared) =>
      errorNorms({ case: prepared.case, problem: stepper.problem }, await stepper.read(), this.time),
    );
  }

  /** Frees the memory and the device. Calls still under way reject. Harmless when repeated. */
  async dispose(): Promise<void> {
    const stepper = this.#live?.stepper;
    this.#live = undefined;
    if (stepper) {
      this.#clock = stepper.now;
      this.#queue = this.#queue.then(() => stepper.backend.dispose());
    }
    await this.#queue;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  #parts(): RunLog {
    if (!this.#live) throw new InputError("This simulation has been disposed of. Create another.");
    return this.#live;
  }

  #inTurn<Result>(task: (stepper: Stepper, prepared: PreparedCase) => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(() => task(this.#parts().stepper, this.#parts().prepared));
    const ignore = (): void => {};
    this.#queue = result.then(ignore, ignore);
    return result.catch(rethrowForLibrary);
  }

  async #advance({ steps, signal, onProgress }: AdvanceOptions, until: number): Promise<void> {
    const log = this.#parts();
    const ending = await runTimeLoop(log.prepared.case, log.stepper, log, {
      lastStep: this.steps + (steps ?? Infinity),
      until,
      isEndless: steps !== undefined,
      signal,
      onProgress: (progress) => {
        // A simulation that has been disposed of stops here.
        this.#parts();
        onProgress?.(progress);
      },
    });
    if (ending === "aborted") signal?.throwIfAborted();
    if (ending === "steps taken") return;
    const { unsettled } = await concludeRun(log, ending);
    if (unsettled) this.#notices.push(`Warning: ${unsettled}`);
  }
}
