/// <reference lib="esnext.disposable" preserve="true" />

import { type ErrorNorms, errorNorms } from "../case/errors-norms.ts";
import type { PreparedCase } from "../case/prepare.ts";
import type { CaseInput } from "../case/schema.ts";
import { InputError } from "../common/errors.ts";
import type { AdapterSummary, Clock } from "../discretisation/backend.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Fields } from "../physics/index.ts";
import { backflowWarning, mayFlowBack } from "./backflow.ts";
import { fieldsWithMeans } from "./mean-fields.ts";
import { takeMeasurements } from "./measurements.ts";
import { ADVANCE_RULES, type AdvanceOptions, checkOptions, type SimulationOptions } from "./options.ts";
import { PORTABLE_HOST } from "./portable-host.ts";
import { ProgressMeter } from "./progress.ts";
import { type SetUp, setUp } from "./set-up.ts";
import type { Stepper } from "./stepper.ts";

/** A look for backflow reads the whole state, which a script that takes single steps should seldom pay for. */
const STEPS_BETWEEN_LOOKS = 200;

/** Flat arrays in the case's units and the mesh's own cell order. They are for reading only. */
export type SimulationMesh = Readonly<
  Pick<
    Mesh,
    "dimension" | "cellCount" | "nodes" | "cellNodeStart" | "cellNodes" | "cellCentroids" | "cellVolumes"
  >
>;

/** A case on a back end, which a script steps and reads. It writes no files. Calls that overlap take turns. */
export class Simulation {
  readonly mesh: SimulationMesh;
  readonly backend: "gpu" | "cpu";
  readonly adapter: AdapterSummary | null;
  readonly deviceBytes: number;
  /** Things the user should hear, such as cells that run at a lower order. Stepping may add some. */
  readonly notices: readonly string[];
  #live: SetUp | undefined;
  readonly #notices: string[];
  /** When we last looked for backflow, and the place of its warning among the notices. */
  readonly #backflow: { step: number; place?: number } = { step: 0 };
  #clock: Clock = { step: 0, time: 0 };
  #queue: Promise<unknown> = Promise.resolve();

  protected constructor({ prepared, stepper }: SetUp) {
    const { dimension, cellCount, nodes, cellNodeStart, cellNodes, cellVolumes } = prepared.problem.mesh;
    const cellCentroids = prepared.problem.mesh.curves?.centroids ?? prepared.problem.mesh.cellCentroids;
    this.mesh = { dimension, cellCount, nodes, cellNodeStart, cellNodes, cellCentroids, cellVolumes };
    this.backend = stepper.backend.kind;
    this.adapter = stepper.backend.adapter;
    this.deviceBytes = stepper.backend.deviceBytes;
    this.#notices = [...prepared.notices, ...stepper.backend.notices];
    this.notices = this.#notices;
    stepper.onWarning = (warning) => this.#notices.push(warning);
    this.#live = { prepared, stepper };
  }

  /** Sets up a case from its TOML text, or from an object with a case file's keys. */
  static async create(input: string | CaseInput, options: SimulationOptions = {}): Promise<Simulation> {
    return new Simulation(await setUp(PORTABLE_HOST, input, options));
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
    checkOptions({ steps: count }, ADVANCE_RULES);
    return this.#inTurn((stepper) =>
      this.#advanceTo(stepper, { step: this.steps + count, time: Infinity }, {}),
    );
  }

  /** Goes on to the case's end time, or to `until`, but for no more than `steps` steps. */
  async advance(options: AdvanceOptions = {}): Promise<void> {
    checkOptions(options, ADVANCE_RULES);
    return this.#inTurn((stepper, { case: { time } }) => {
      const { steps = Infinity, until = time.steady ? Infinity : time.end } = options;
      if (time.steady && (until < Infinity || steps === Infinity)) {
        throw new InputError("Time stands still in a steady case. Give steps and no until, or use run().");
      }
      if (until < this.time) throw new InputError(`The time is already ${this.time}. Give a later until.`);
      return this.#advanceTo(stepper, { step: this.steps + steps, time: until }, options);
    });
  }

  /** Fresh arrays of cell averages in the case's units. `Scalar` tells TypeScript the names of the case's scalars. */
  fields<Scalar extends string = never>(): Promise<Fields & Record<Scalar, Float64Array>> {
    return this.#report(
      async (stepper) => (await fieldsWithMeans(stepper)) as Fields & Record<Scalar, Float64Array>,
    );
  }

  /** Totals, least values, probes and forces, under the names of history.csv's columns. */
  measure(): Promise<Record<string, number>> {
    return this.#report(async (stepper, prepared) => (await takeMeasurements(prepared, stepper)).columns);
  }

  /** Norms of the error against the case's `exact`, if it has one. */
  errors(): Promise<ErrorNorms | undefined> {
    return this.#report(async (stepper, prepared) => errorNorms(prepared, await stepper.read(), this.time));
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

  #parts(): SetUp {
    if (!this.#live) throw new InputError("This simulation has been disposed of. Create another.");
    return this.#live;
  }

  #inTurn<Result>(task: (stepper: Stepper, prepared: PreparedCase) => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(() => task(this.#parts().stepper, this.#parts().prepared));
    const ignore = (): void => {};
    this.#queue = result.then(ignore, ignore);
    return result;
  }

  /** No result goes out without the warning that belongs to it. */
  #report<Result>(task: (stepper: Stepper, prepared: PreparedCase) => Promise<Result>): Promise<Result> {
    return this.#inTurn(async (stepper, prepared) => {
      const result = await task(stepper, prepared);
      await this.#lookForBackflow({ stepper, prepared });
      return result;
    });
  }

  async #lookForBackflow({ stepper, prepared }: SetUp): Promise<void> {
    if (stepper.now.step === this.#backflow.step || !mayFlowBack(prepared.problem)) return;
    this.#backflow.step = stepper.now.step;
    const warning = backflowWarning(prepared, await stepper.read());
    if (!warning) return;
    this.#backflow.place ??= this.#notices.length;
    this.#notices[this.#backflow.place] = warning;
  }

  async #advanceTo(stepper: Stepper, limit: Clock, { signal, onProgress }: AdvanceOptions): Promise<void> {
    const meter = new ProgressMeter(stepper.now, limit);
    while (stepper.now.step < limit.step && stepper.now.time < limit.time) {
      signal?.throwIfAborted();
      await this.#parts().stepper.advance(limit);
      onProgress?.(meter.read(stepper.now, stepper.now.dt));
    }
    const isDue =
      stepper.now.time >= limit.time || stepper.now.step - this.#backflow.step >= STEPS_BETWEEN_LOOKS;
    if (isDue && this.#live) await this.#lookForBackflow(this.#live);
  }
}
