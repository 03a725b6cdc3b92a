import { BreakdownError } from "../../common/errors.ts";
import { formatPoint, formatPrecisely } from "../../common/format.ts";
import type { Clock } from "../../engine/backend.ts";
import { stateReader } from "../../physics/index.ts";
import type { Problem } from "../../scheme/problem.ts";

/** The first cell whose state is not finite or not physical, or -1. A device's own checks may miss NaN. */
export function firstUnphysicalCell({ equations, mesh }: Problem, state: Float64Array): number {
  const [isPhysical, stateOf] = [equations.library.f64("is_physical"), stateReader(equations)];
  for (let cell = 0; cell < mesh.cellCount; cell++) if (!isPhysical(stateOf(state, cell))) return cell;
  return -1;
}

/** The cell that sets the time step. */
export function stiffestCell({ equations, mesh }: Problem, state: Float64Array): number {
  let [stiffest, least] = [0, Infinity];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const crossing =
      mesh.cellDiameters[cell] /
      equations.library.f64("max_wave_speed")(state.subarray(cell * equations.variableCount), 1);
    if (crossing < least) [stiffest, least] = [cell, crossing];
  }
  return stiffest;
}

const REMEDY = "Check the mesh and the boundary conditions there, or lower time.cfl or scheme.order.";

function whenAndWhere({ mesh, isSteady }: Problem, clock: Clock, cell: number): string {
  const centre = mesh.cellCentroids.subarray(cell * mesh.dimension, (cell + 1) * mesh.dimension);
  const when = isSteady ? `step ${clock.step}` : `t = ${formatPrecisely(clock.time)} (step ${clock.step})`;
  return `at ${when}, in cell ${cell} at ${formatPoint([...centre])}`;
}

export function breakdown(problem: Problem, clock: Clock, cell: number, symptom: string): BreakdownError {
  return new BreakdownError(
    `The solution broke down ${whenAndWhere(problem, clock, cell)}: ${symptom}. ${REMEDY}`,
  );
}

export function runawayWarning(problem: Problem, clock: Clock, cell: number, symptom: string): string {
  return `Warning: the solution may be running away ${whenAndWhere(problem, clock, cell)}: ${symptom}. ${REMEDY}`;
}

export function runawayEnding(problem: Problem, clock: Clock, cell: number, symptom: string): string {
  return `The solution is running away ${whenAndWhere(problem, clock, cell)}: ${symptom}. ${REMEDY}`;
}
