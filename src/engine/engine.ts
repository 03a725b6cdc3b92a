import type { AdapterSummary, Clock } from "./backend.ts";
import type { Domain } from "./domain.ts";
import type { ExtraName, ExtraState, Extras } from "./extra-state.ts";

export interface EngineStatus extends Clock {
  /** Sizes of the last step and the next one, in the case's units. */
  dt: number;
  nextDt: number;
  /** Since `start`. */
  retries: number;
  /** Whether there are steps left to take. */
  active: boolean;
  /** The mesh cell that failed the latest of the `retries`, if there were any. */
  redoneCell: number;
  /** The mesh cell that failed the last attempt allowed, or -1. */
  brokenCell: number;
}

/** What decides an attempt at a step: two minima over cells, each infinite if there is none. */
export interface StepResult {
  failedCell: number;
  /** The largest stable step of the attempt's result, in any form that sorts as it does. */
  limit: number;
}

/** One domain's result, before the attempt is closed. */
export interface PendingStep extends StepResult {
  /** Whether no step is left once this one is accepted. In doubt, false. */
  isLast: boolean;
}

/** Sums over a domain's cells. Each comes in parts that add up to it, since one f64 would round it. */
export interface Totals {
  /** In the order of the equations' `totals`; a least value has one part. Not finite if some state is not. */
  totals: number[][];
  /** Of what the last step added to each of `residualGroups`. */
  squaredChanges: number[][];
}

/** What follows `update` in each stage of an implicit step: `relax` for each of `sweepColours`, and then `correct`. */
export interface ImplicitPhases {
  /** Solves the lines of one colour for their corrections. It reads those of the ghosts that touch them. */
  relax(colour: number): void;
  /** Takes the stage. */
  correct(stage: number): void;
}

/**
 * The phases of a step on one domain, with arrays by local index. A phase may only queue its work, and the
 * reads wait for it. One attempt at a step is `reconstruct` for each zone and `update`, for each stage,
 * then `commit` and `control`. An attempt made while not active changes nothing.
 */
export interface Engine {
  readonly kind: "gpu" | "cpu";
  readonly adapter: AdapterSummary | null;
  readonly deviceBytes: number;
  readonly domain: Domain;
  /** Cells whose large stencil has a lower degree than the scheme's. */
  readonly reducedCells: number;
  readonly extras: Partial<Record<ExtraName, ExtraState>>;
  /** Sets the owned cells' states, and finds their largest stable step as `commit` does. */
  load(state: Float64Array, extras?: Extras): void;
  /** Sets the clock and where to stop, and opens the first step. */
  start(clock: Clock, lastStep: number, until: number): void;
  /** Finds the face values of a stage's input; stage 0 reads the current state. */
  reconstruct(stage: number, zone: number): void;
  /** Finds the fluxes and takes the stage; or in an implicit step, sets up its linear system. */
  update(stage: number): void;
  readonly implicit?: ImplicitPhases;
  /** Unless a cell failed, makes the last stage's result the state, and finds its largest stable step. */
  commit(): void;
  /** Moves the clock on or counts a retry, and sizes the next attempt. */
  control(): void;
  status(): Promise<EngineStatus>;
  readState(): Promise<Float64Array>;
  /** After `reconstruct` of stage 0, and in place of its `update`: dU/dt of the current state. */
  readResidual(): Promise<Float64Array>;
  readTotals(): Promise<Totals>;
  /** The states at a few local indices. */
  readCells(localIndices: Int32Array): Promise<Float64Array>;
  /** Reconstructs the current state, and marks the cells that leave the large stencil. */
  readTroubled(): Promise<Uint8Array>;
  /** Reconstructs the current state, and gives the mean pressure on these boundary sides of owned cells. */
  readSidePressures(sides: Int32Array): Promise<Float64Array>;
  /** Reconstructs the current state, and gives two states for each of these boundary sides: see `sideFlows`. */
  readSideOutflows(sides: Int32Array): Promise<Float64Array>;
  /** Of the problem's `reports`: each integral in parts, as a total is; and a row of means for each cell. */
  readIntegrals(): Promise<number[][]>;
  readMeans(): Promise<Float64Array>;
  /** The latest face values of owned cells' sides, for inspection: `pointsPerSide` states for each side. */
  readFaceValues(sides: Int32Array): Promise<Float64Array>;
  readonly pointsPerSide: number;
  dispose(): Promise<void>;
}
