import { BatchSizer } from "../common/batch-sizer.ts";
import { sweepColours } from "../scheme/implicit/lines.ts";
import type { Problem } from "../scheme/problem.ts";
import { INTEGRATORS } from "../scheme/time/integrators.ts";
import type { AdapterSummary, Advance, Backend, Clock, Measures } from "./backend.ts";
import type { Domain } from "./domain.ts";
import type { Engine, EngineStatus } from "./engine.ts";
import { type ExtraName, type Extras, extraLayout } from "./extra-state.ts";
import { combinePartials, measureDomain } from "./measure/measure.ts";

/** Steps are queued in batches of about this long, with one small read after each. */
const BATCH_SECONDS = 0.2;
const MAX_BATCH = 500;

export function reducedOrderNotices(problem: Problem, reducedCells: number): string[] {
  if (reducedCells === 0) return [];
  return [
    `${reducedCells} of ${problem.mesh.cellCount} cells run below order ${problem.scheme.order}: ` +
      "the cells around them are too few, too flat or too uneven for a fit of that order.",
  ];
}

/** The owned cells' rows of an array in the mesh's order. */
export function ownedRows(
  { cells, ownedCount }: Pick<Domain, "cells" | "ownedCount">,
  values: Float64Array,
  variableCount: number,
): Float64Array {
  const placed = new Float64Array(ownedCount * variableCount);
  for (let localIndex = 0; localIndex < ownedCount; localIndex++) {
    for (let i = 0; i < variableCount; i++)
      placed[localIndex * variableCount + i] = values[cells[localIndex] * variableCount + i];
  }
  return placed;
}

/** What an engine loads of the whole mesh's state and extras. */
export function toLocal(
  problem: Problem,
  owned: Pick<Domain, "cells" | "ownedCount">,
  state: Float64Array,
  extras: Extras,
): [Float64Array, Extras] {
  const local = Object.entries(extras).map(([name, values]) => {
    const { variableCount } = extraLayout(problem, name as ExtraName);
    return [name, values && variableCount ? ownedRows(owned, values, variableCount) : values];
  });
  return [ownedRows(owned, state, problem.equations.variableCount), Object.fromEntries(local)];
}

/** Writes rows that belong to `cells` into an array in the mesh's order. */
export function toCells<T extends Float64Array | Uint8Array>(
  cells: Int32Array,
  rows: T,
  variableCount: number,
  out: T,
): T {
  for (let row = 0; row < rows.length / variableCount; row++) {
    for (let i = 0; i < variableCount; i++)
      out[cells[row] * variableCount + i] = rows[row * variableCount + i];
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
    for (const colour of sweepColours(problem.lines)) engine.implicit?.relax(colour);
    engine.implicit?.correct(stage);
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
  private batch = new BatchSizer();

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

  async load(state: Float64Array, { step, time }: Clock, extras: Extras = {}): Promise<void> {
    this.engine.load(...toLocal(this.problem, this.engine.domain, state, extras));
    this.engine.start({ step, time }, step, time);
    this.clock = { step, time };
    // The engine reviews its shortcuts between batches, and a new state may need none.
    this.batch = new BatchSizer();
    this.nextDt = (await this.engine.status()).nextDt;
  }

  async advance(steps: number, until: number): Promise<Advance> {
    const { engine, problem } = this;
    const lastStep = Math.min(this.clock.step + steps, 2 ** 32 - 2);
    engine.start(this.clock, lastStep, until);
    let status: EngineStatus;
    do {
      // An idle attempt costs almost as much as a real one, so stay short of the end.
      const stepsToEnd = problem.isSteady
        ? Infinity
        : Math.ceil((0.9 * (until - this.clock.time)) / this.nextDt);
      const attempts = Math.max(
        1,
        Math.min(this.batch.size, MAX_BATCH, lastStep - this.clock.step, stepsToEnd || 1),
      );
      const began = performance.now();
      for (let attempt = 0; attempt < attempts; attempt++) attemptStep(problem, engine);
      status = await engine.status();
      this.batch.observe(attempts, (performance.now() - began) / 1000, BATCH_SECONDS);
      this.clock = { step: status.step, time: status.time };
      this.nextDt = status.nextDt;
    } while (status.active);
    return toAdvance(status);
  }

  async read(): Promise<Float64Array> {
    return this.inMeshOrder(await this.engine.readState());
  }

  async readExtra(name: ExtraName): Promise<Float64Array> {
    const values = (await this.engine.extras[name]?.read()) ?? new Float64Array();
    return extraLayout(this.problem, name).variableCount ? this.inMeshOrder(values) : values;
  }

  async residual(): Promise<Float64Array> {
    for (let zone = 0; zone < this.engine.domain.zoneCount; zone++) this.engine.reconstruct(0, zone);
    return this.inMeshOrder(await this.engine.readResidual());
  }

  private inMeshOrder(rows: Float64Array): Float64Array {
    const { cells, ownedCount } = this.engine.domain;
    return toCells(cells, rows, rows.length / ownedCount, new Float64Array(rows.length));
  }

  async troubled(): Promise<Uint8Array> {
    const troubled = await this.engine.readTroubled();
    return toCells(this.engine.domain.cells, troubled, 1, new Uint8Array(troubled.length));
  }

  async measure(cells: Int32Array, sides: Int32Array, flowSides?: Int32Array): Promise<Measures> {
    const { problem, engine } = this;
    return combinePartials(problem, [await measureDomain(problem, engine, cells, sides, flowSides)]);
  }

  async means(): Promise<Float64Array> {
    return this.inMeshOrder(await this.engine.readMeans());
  }

  dispose(): Promise<void> {
    return this.engine.dispose();
  }
}
