import type { Problem } from "../scheme/problem.ts";
import { boundaryStateSize } from "./boundary-state.ts";
import { sumsPerCell } from "./measure/time-sums.ts";

/** What a run may carry from step to step besides its cells' states. */
export type ExtraName = "timeSums" | "boundaryState";
/** One that is left out starts from zero. */
export type Extras = Partial<Record<ExtraName, Float64Array>>;

/** An engine's part of one extra. */
export interface ExtraState {
  load(values: Float64Array | undefined): void;
  read(): Promise<Float64Array>;
}

/** Either a row for each cell, or one array for the whole problem, in which an engine has zeros for what is another's. */
export function extraLayout(problem: Problem, name: ExtraName): { variableCount?: number; length: number } {
  if (name === "boundaryState") return { length: boundaryStateSize(problem) };
  return { variableCount: sumsPerCell(problem), length: sumsPerCell(problem) * problem.mesh.cellCount };
}

export function loadExtras(engine: { extras: Partial<Record<ExtraName, ExtraState>> }, extras: Extras): void {
  for (const [name, extra] of Object.entries(engine.extras)) extra?.load(extras[name as ExtraName]);
}

/** One extra from the boundary states of several sets of faces, each of which knows its rows of the whole. */
export function joinBoundaryStates(
  problem: Problem,
  parts: { load(whole: Float64Array): void; readInto(whole: Float64Array): unknown }[],
): ExtraState {
  const blank = (): Float64Array => new Float64Array(boundaryStateSize(problem));
  return {
    load(whole = blank()) {
      for (const part of parts) part.load(whole);
    },
    async read() {
      const whole = blank();
      for (const part of parts) await part.readInto(whole);
      return whole;
    },
  };
}
