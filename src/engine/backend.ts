import type { ExtraName, Extras } from "./extra-state.ts";

/** Where a run stands. Times are in the case's units. */
export interface Clock {
  step: number;
  time: number;
}

export interface Advance extends Clock {
  /** The last step's size; the smallest cell's in a steady run. */
  dt: number;
  /** The largest step that the state now allows. */
  nextDt: number;
  /** How many attempts were thrown away and redone more safely during this call. */
  retries: number;
  /** The cell that failed the last of those attempts. */
  redoneCell?: number;
  /** Set when no safer step helped. The back end then holds the last good state. */
  breakdown?: { cell: number };
}

/** What the history records of the current state, in solver units. */
export interface Measures {
  /** Each of the equations' `totals`, by name. */
  totals: Record<string, number>;
  /** For each of `residualGroups`: the root mean square over cells of the last step's change, divided by `residualUnit`. */
  residuals: number[];
  /** The states of the cells asked for. */
  cellStates: Float64Array;
  /** The mean reconstructed pressure on each boundary side asked for. */
  sidePressures: Float64Array;
  /** With diffusion, or curved or revolved cells, the face values of those sides. Any diffusive flux comes last in each. */
  sideStates: Float64Array;
  /** The mass that leaves in unit time through each of the `flowSides` asked for. */
  sideFlows: Float64Array;
  /** Those of the problem's `reports`. Only their volumes are in solver units. */
  integrals: number[];
}

export interface AdapterSummary {
  name: string;
  software: boolean;
}

/** How a mesh is spread over ranks. Each list is by rank. */
export interface PartitionSummary {
  method: "metis" | "hilbert";
  cells: number[];
  deviceBytes: number[];
  /** What the rank receives. */
  haloBytesPerStage: number[];
}

/**
 * Steps a problem. States are in solver units and the mesh's cell order. The result depends on the
 * sequence of `until` values, but not on how steps are split into calls, nor on reads in between.
 * Calls must not overlap. A lost device rejects with `DeviceLostError`.
 */
export interface Backend {
  readonly kind: "gpu" | "cpu";
  readonly adapter: AdapterSummary | null;
  readonly deviceBytes: number;
  /** Things the user should hear, such as cells that run at a lower order. */
  readonly notices: readonly string[];
  readonly partition?: PartitionSummary;
  load(state: Float64Array, clock: Clock, extras?: Extras): Promise<void>;
  /** Takes `steps` steps, or fewer if the time `until` comes first, which it then hits exactly. */
  advance(steps: number, until: number): Promise<Advance>;
  read(): Promise<Float64Array>;
  readExtra(name: ExtraName): Promise<Float64Array>;
  /** dU/dt of the current state: the spatial discretisation alone. It takes no step. */
  residual(): Promise<Float64Array>;
  /** 1 for each cell that leaves the large stencil in the current state. */
  troubled(): Promise<Uint8Array>;
  measure(cells: Int32Array, sides: Int32Array, flowSides?: Int32Array): Promise<Measures>;
  /** For each cell, the mean of each of `reportedExpressions`. */
  means(): Promise<Float64Array>;
  dispose(): Promise<void>;
}
