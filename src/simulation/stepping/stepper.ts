import { AdaptiveBackend } from "../../adapt/backend.ts";
import type { Grid } from "../../adapt/grid.ts";
import { leafProblem, shownProblem } from "../../adapt/leaf-problem.ts";
import { BatchSizer } from "../../common/batch-sizer.ts";
import type { Backend, Clock, Measures } from "../../engine/backend.ts";
import { hasAveraged, stopForAverages } from "../../engine/measure/time-sums.ts";
import type { Problem } from "../../scheme/problem.ts";
import { INTEGRATORS } from "../../scheme/time/integrators.ts";
import { capAt } from "../../scheme/time/step-caps.ts";
import { type BackendFactory, backendOptions, openBackend } from "../devices/backends.ts";
import {
  breakdown,
  firstUnphysicalCell,
  runawayEnding,
  runawayWarning,
  stiffestCell,
} from "../health/diagnosis.ts";
import { DivergenceMonitor, type Symptom } from "../health/divergence.ts";
import type { Host } from "../host.ts";
import type { SimulationOptions } from "../options.ts";
import {
  restoreBoundaryState,
  type SavedBoundaryState,
  saveBoundaryState,
} from "../results/boundary-state.ts";

/** Progress, signals and checkpoints get their turn about this often. */
const BATCH_SECONDS = 0.3;

/** A state in solver units, and when it holds. */
export interface RunState extends Clock {
  /** The size of the step that led here. */
  dt: number;
  /** Attempts thrown away since step 0. */
  retries: number;
  /** Of the high-order residual, since step 0. See `evaluationsOf`. */
  evaluations?: number;
  state: Float64Array;
  /** If the mesh adapts, the levels of the leaves that the state is on. Without them it is on the roots. */
  leaves?: number[];
  /** The time sums, once the window of the averages has opened. */
  sums?: Float64Array;
  boundaryMemory?: SavedBoundaryState;
}

/** Drives a back end in short batches, and turns every way of going wrong into a `BreakdownError`. */
export class Stepper {
  readonly backend: Backend;
  now: Omit<RunState, "state">;
  /** Steps taken by this object, and the wall time that they took. */
  readonly work = { steps: 0, seconds: 0 };
  /** Hears when the solution seems to run away, though the run can go on. */
  onWarning?: (warning: string) => void;
  private readonly host: Host;
  /** If the mesh adapts, its cells are the roots. */
  private readonly given: Problem;
  private heardNotices: number;
  private lastPhysical: RunState;
  private readonly monitor: DivergenceMonitor;
  private readonly named = new Set<Symptom["kind"]>();
  private readonly batch = new BatchSizer();

  private constructor(host: Host, problem: Problem, backend: Backend, start: RunState) {
    this.host = host;
    this.given = problem;
    this.heardNotices = backend.notices.length;
    this.backend = backend;
    this.lastPhysical = start;
    this.now = withoutState(start);
    this.monitor = new DivergenceMonitor(start);
  }

  static async open(
    host: Host,
    problem: Problem,
    start: RunState,
    options: SimulationOptions,
    factory: BackendFactory = (...inputs) => openBackend(host, ...inputs),
  ): Promise<Stepper> {
    const { signal } = options;
    signal?.throwIfAborted();
    const backend = await factory(problem, backendOptions(options));
    try {
      await load(problem, backend, start);
      signal?.throwIfAborted();
      const stepper = new Stepper(host, problem, backend, start);
      if (stepper.grid && !start.leaves) await stepper.readRunState();
      return stepper;
    } catch (error) {
      await backend.dispose();
      throw error;
    }
  }

  /** The present one, if the mesh adapts. */
  get grid(): Grid | undefined {
    return this.backend instanceof AdaptiveBackend ? this.backend.grid : undefined;
  }

  /** On the cells that the state is on now. */
  get problem(): Problem {
    return this.grid ? shownProblem(this.grid) : this.given;
  }

  /** Over the steps that its back end has taken. */
  get meanCellCount(): number {
    const { backend, work, given } = this;
    return backend instanceof AdaptiveBackend ? backend.work.cellSteps / work.steps : given.mesh.cellCount;
  }

  /** Takes one batch of steps, going past neither the step nor the time of `limit`. */
  async advance(limit: Clock): Promise<void> {
    const { given: problem, now } = this;
    const batchSize = Math.min(this.batch.size, limit.step - now.step);
    const until = stopForAverages(
      problem,
      now.time,
      Math.min(limit.time, capAt(problem.stepCaps, now.time).until),
    );
    const began = performance.now();
    const result = await this.backend.advance(batchSize, until);
    const seconds = (performance.now() - began) / 1000;
    const steps = result.step - now.step;
    this.work.steps += steps;
    this.work.seconds += seconds;
    this.batch.observe(steps, seconds, BATCH_SECONDS);
    const dt = steps > 0 ? result.dt : now.dt;
    const evaluations =
      evaluationsOf(problem, now) + evaluationsOf(problem, { step: steps, retries: result.retries });
    this.now = {
      step: result.step,
      time: result.time,
      dt,
      retries: now.retries + result.retries,
      evaluations,
    };
    if (result.breakdown) {
      const error = breakdown(
        this.problem,
        this.now,
        result.breakdown.cell,
        problem.equations.breakdownSymptom,
      );
      // Beyond about Mach 1,000, f32 rounds the pressure away beside the kinetic energy.
      if (this.backend.kind === "gpu") error.message += " Extreme flow may need the f64 of --backend cpu.";
      throw error;
    }
    for (const notice of this.backend.notices.slice(this.heardNotices)) this.onWarning?.(notice);
    this.heardNotices = this.backend.notices.length;
    // A further level halves the step, and that is no collapse.
    const onRoots = { ...result, nextDt: result.nextDt * 2 ** (this.grid?.deepestLevel ?? 0) };
    const stall: Symptom = { kind: "collapse", text: "no further step is possible", isFatal: true };
    for (const { kind, text, cell, isFatal } of steps === 0
      ? [stall]
      : this.monitor.observe(onRoots, problem.endTime)) {
      if (!isFatal && this.named.has(kind)) continue;
      const culprit = cell ?? stiffestCell(this.problem, await this.read());
      if (isFatal) throw breakdown(this.problem, this.now, culprit, text);
      this.named.add(kind);
      this.onWarning?.(runawayWarning(this.problem, this.now, culprit, text));
    }
    // The CPU back end never returns to the event loop, where signals and timers wait.
    await this.host.nextTurn();
  }

  /** What to tell the user, if the solution is running away now. */
  async runaway(expectedDt: () => number): Promise<string | undefined> {
    const symptom = this.monitor.runaway(expectedDt);
    return (
      symptom && runawayEnding(this.problem, this.now, stiffestCell(this.problem, await this.read()), symptom)
    );
  }

  /** The current state, not to be changed. An unphysical one is a breakdown, and gives way to the last physical one. */
  async read(): Promise<Float64Array> {
    return (await this.runState()).state;
  }

  /** The same, with its clock, time sums and boundaries' memory. */
  async runState(): Promise<RunState> {
    return this.lastPhysical.step === this.now.step ? this.lastPhysical : this.readRunState();
  }

  private async readRunState(): Promise<RunState> {
    const state = await this.backend.read();
    const cell = firstUnphysicalCell(this.problem, state);
    if (cell >= 0) return this.fallBack(cell);
    const hasSums = hasAveraged(this.problem, this.now.time);
    const sums = hasSums ? await this.backend.readExtra("timeSums") : undefined;
    this.lastPhysical = {
      ...this.now,
      state,
      leaves: this.grid?.levels,
      sums,
      boundaryMemory: await saveBoundaryState(this.problem, this.backend),
    };
    return this.lastPhysical;
  }

  async measure(cells: Int32Array, sides: Int32Array, flowSides?: Int32Array): Promise<Measures> {
    const measures = await this.backend.measure(cells, sides, flowSides);
    const { totals, residuals, sidePressures } = measures;
    if (![...Object.values(totals), ...residuals].every(Number.isFinite)) {
      await this.fallBack(Math.max(0, firstUnphysicalCell(this.problem, await this.backend.read())));
    }
    const row = sidePressures.findIndex((pressure) => !Number.isFinite(pressure));
    if (row >= 0) await this.fallBack(this.problem.mesh.sideCells[sides[row]]);
    return measures;
  }

  private async fallBack(cell: number): Promise<never> {
    const error = breakdown(this.problem, this.now, cell, "its values are not finite or not physical");
    this.now = withoutState(this.lastPhysical);
    await load(this.given, this.backend, this.lastPhysical);
    throw error;
  }
}

function load(problem: Problem, backend: Backend, runState: RunState): Promise<void> {
  const grid =
    backend instanceof AdaptiveBackend ? backend.useGrid(runState.leaves, runState.state) : undefined;
  const extras = {
    timeSums: runState.sums,
    boundaryState: restoreBoundaryState(grid ? leafProblem(grid) : problem, runState.boundaryMemory),
  };
  return backend.load(runState.state, runState, extras);
}

export function initialRunState(state: Float64Array): RunState {
  return { step: 0, time: 0, dt: 0, retries: 0, state };
}

/** Where no count was kept, as in the first release's checkpoints, every attempt counts with the present integrator's stages. */
export function evaluationsOf(
  { integrator }: Problem,
  { step, retries, evaluations }: Pick<RunState, "step" | "retries" | "evaluations">,
): number {
  return evaluations ?? (step + retries) * INTEGRATORS[integrator].length;
}

function withoutState({ step, time, dt, retries, evaluations }: RunState): Omit<RunState, "state"> {
  return { step, time, dt, retries, evaluations };
}
