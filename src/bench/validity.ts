import { toFields } from "../case/prepare/units.ts";
import { BreakdownError, DeviceError } from "../common/errors.ts";
import type { Advance } from "../engine/backend.ts";
import type { Problem } from "../scheme/problem.ts";

/** The evidence that a timed run did its work. */
export interface Validity {
  /** The simulated time reached. */
  time: number;
  /** Steps that were redone more safely, and so cost more. */
  retries: number;
  minDensity: number;
  minPressure: number;
  /** The fraction of cells whose state moved by more than rounding. */
  changedShare: number;
  /** Relative change of the total mass; null where mass may cross a boundary. */
  massDrift: number | null;
}

const ROUNDING = 2 ** -22;
const MAX_MASS_DRIFT = 1e-5;
/** With a ripple everywhere, a smaller share means that part of the mesh was skipped. */
const MIN_VARYING_FRACTION = 0.99;

export interface TimedRun {
  problem: Problem;
  before: Float64Array;
  after: Float64Array;
  advance: Advance;
  varying: boolean;
}

/** Judges the state on the host, trusting none of the back end's own reductions. Throws unless it is valid. */
export function checkRun({ problem, before, after, advance, varying }: TimedRun): Validity {
  const { density, pressure } = toFields(problem, after);
  const [minDensity, minPressure] = [density, pressure].map((values) =>
    values.reduce((least, value) => Math.min(least, value)),
  );
  const massDrift =
    problem.patches.length > 0 ? null : Math.abs(mass(problem, after) / mass(problem, before) - 1);
  const changedShare = fractionChanged(problem, before, after);

  if (advance.breakdown || !after.every(Number.isFinite) || !(minDensity > 0 && minPressure > 0)) {
    throw new BreakdownError(
      `The solution broke down by step ${advance.step}, so its times mean nothing. Try another scheme.`,
    );
  }
  const remedy = "so its times mean nothing. Try another adapter, or update its driver.";
  if (!(advance.step > 0 && advance.time > 0) || changedShare === 0) {
    throw new DeviceError(`The run did not advance, ${remedy}`);
  }
  if (varying && changedShare < MIN_VARYING_FRACTION) {
    throw new DeviceError(`The run changed only ${(100 * changedShare).toFixed(1)}% of the cells, ${remedy}`);
  }
  if (massDrift !== null && massDrift > MAX_MASS_DRIFT) {
    throw new DeviceError(
      `The run changed the total mass by ${massDrift.toExponential(1)} of itself, ${remedy}`,
    );
  }
  return { time: advance.time, retries: advance.retries, minDensity, minPressure, changedShare, massDrift };
}

function mass(problem: Problem, state: Float64Array): number {
  const variables = problem.equations.variableCount;
  return problem.mesh.cellVolumes.reduce((sum, volume, cell) => sum + volume * state[cell * variables], 0);
}

function fractionChanged(problem: Problem, before: Float64Array, after: Float64Array): number {
  const variables = problem.equations.variableCount;
  let changed = 0;
  for (let first = 0; first < before.length; first += variables) {
    let [size, change] = [0, 0];
    for (let at = first; at < first + variables; at++) {
      size = Math.max(size, Math.abs(before[at]));
      change = Math.max(change, Math.abs(after[at] - before[at]));
    }
    if (change > ROUNDING * size) changed++;
  }
  return changed / problem.mesh.cellCount;
}
