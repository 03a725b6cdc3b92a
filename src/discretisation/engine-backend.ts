import type { AdapterSummary, Advance, Backend, Clock, Measures } from "./backend.ts";
import type { Domain } from "./domain.ts";
import type { Engine, EngineStatus } from "./engine.ts";
import { INTEGRATORS } from "./integrators.ts";
import { combineShares, measureDomain } from "./measure.ts";
import type { Problem } from "./problem.ts";
import { sumsWidth } from "./time-sums.ts";

/** Steps are queued in batches of about this long, with one small read after each. */
const BATCH_MILLISECONDS = 200;

export function reducedOrderNotices(problem: Problem, reducedCells: number): string[] {
  if (reducedCells === 0) return [];
  return [
    `${reducedCells} of ${problem.mesh.cellCount} cells run below order ${problem.scheme.order}: ` +
      "the cells around them are too few, too flat or too uneven for a fit of that order.",
  ];
}

/** The owned cells' rows of an array in the mesh's order. */
export function toPlaces(
  { cells, ownedCount }: Pick<Domain, "cells" | "ownedCount">,
  values: Float64Array,
  width: number,
): Float64Array {
  const placed = new Float64Array(ownedCount * width);
  for (let place = 0; place < ownedCount; place++) {
    for (let i = 0; i < width; i++) placed[place * width + i] = values[cells[place] * width + i];
  }
  return placed;
}

/** Writes rows that belong to `cells` into an array in the mesh's order. */
export function toCells<T extends Float64Array | Uint8Array>(
  cells: Int32Array,
  rows: T,
  width: number,
  out: T,
): T {
  for (let row = 0; row < rows.length / width; row++) {
    for (let i = 0; i < width; i++) out[cells[row] * width + i] = rows[row * width + i];
  }
  return out;
}

export function toAdvance(status: EngineStatus): Advance {
  const { step, time, dt, nextDt, retries, redoneCell, brokenCell } = status;
  return {
    step,
    time,
    dt,
    nextDt,
    retries,
    ...(retries > 0 && { redoneCell }),
    ...(brokenCell >= 0 && { breakdown: { cell: brokenCell } }),
  };
}

/** Queues one attempt at a step. */
export function attemptStep(problem: Problem, engine: Engine): void {
  for (let stage = 0; stage < INTEGRATORS[problem.integrator].length; stage++) {
    for (let zone = 0; zone < engine.domain.zoneCount; zone++) engine.reconstruct(stage, zone);
    engine.update(stage);
  }
  engine.commit();
  engine.control();
}

/** The back end of one engine that owns the whole mesh. */
export class EngineBackend<E extends Engine = Engine> implements Backend {
  readonly kind: "gpu" | "cpu";
  readonly adapter: AdapterSummary | null;
  readonly notices: readonly string[];
  readonly engine: E;
  private readonly problem: Problem;
  protected clock: Clock = { step: 0, time: 0 };
  private nextDt = 0;
  private batchSize = 1;

  constructor(problem: Problem, engine: E, notices: string[] = []) {
    this.problem = problem;
    this.engine = engine;
    this.kind = engine.kind;
    this.adapter = engine.adapter;
    this.notices = [...notices, ...reducedOrderNotices(problem, engine.reducedCells)];
  }

  get deviceBytes(): number {
    return this.engine.deviceBytes;
  }

  async load(
    state: Float64Array,
    { step, time }: Clock,
    sums?: Float64Array,
    memory?: Float64Array,
  ): Promise<void> {
    const { domain } = this.engine;
    this.engine.load(
      toPlaces(domain, state, this.problem.equations.width),
      sums && toPlaces(domain, sums, sumsWidth(this.problem)),
      memory,
    );
    this.engine.start({ step, time }, step, time);
    this.clock = { step, time };
    // The engine reviews its shortcuts between batches, and a new state may need none.
    this.batchSize = 1;
    this.nextDt = (await this.engine.status()).nextDt;
  }

  async advance(steps: number, until: number): Promise<Advance> {
    const { engine, problem } = this;
    const lastStep = Math.min(this.clock.step + steps, 2 ** 32 - 2);
    engine.start(this.clock, lastStep, until);
    let status: EngineStatus;
    do {
      // An idle attempt costs almost as much as a real one, so stay short of the end.
      const stepsToEnd = problem.steady
        ? Infinity
        : Math.ceil((0.9 * (until - this.clock.time)) / this.nextDt);
      const attempts = Math.max(1, Math.min(this.batchSize, lastStep - this.clock.step, stepsToEnd || 1));
      const began = performance.now();
      for (let attempt = 0; attempt < attempts; attempt++) attemptStep(problem, engine);
      status = await engine.status();
      const fitting = Math.floor((attempts * BATCH_MILLISECONDS) / (performance.now() - began + 0.01));
      this.batchSize = Math.max(1, Math.min(fitting, 4 * this.batchSize, 500));
      this.clock = { step: status.step, time: status.time };
      this.nextDt = status.nextDt;
    } while (status.active);
    return toAdvance(status);
  }

  async read(): Promise<Float64Array> {
    const state = await this.engine.readState();
    return toCells(
      this.engine.domain.cells,
      state,
      this.problem.equations.width,
      new Float64Array(state.length),
    );
  }

  async readSums(): Promise<Float64Array> {
    const sums = await this.engine.readSums();
    return toCells(this.engine.domain.cells, sums, sumsWidth(this.problem), new Float64Array(sums.length));
  }

  readMemory(): Promise<Float64Array> {
    return this.engine.readMemory();
  }

  async troubled(): Promise<Uint8Array> {
    const marks = await this.engine.readTroubled();
    return toCells(this.engine.domain.cells, marks, 1, new Uint8Array(marks.length));
  }

  async measure(cells: Int32Array, sides: Int32Array): Promise<Measures> {
    return combineShares(this.problem, [await measureDomain(this.problem, this.engine, cells, sides)]);
  }

  dispose(): Promise<void> {
    return this.engine.dispose();
  }
}
