import { BreakdownError } from "../common/errors.ts";
import { formatPoint, formatPrecisely } from "../common/format.ts";
import type { Clock } from "../discretisation/backend.ts";
import { type Problem, variableCount } from "../discretisation/problem.ts";
import { Gas } from "../physics/euler/gas.ts";

/** Pressure is a difference of energies, which f32 and f64 may round to either side of zero. */
const ENERGY_ROUNDING = 1e-6;

/** The first cell whose state is not finite or not physical, or -1. A device's own checks may miss NaN. */
export function firstUnsoundCell(problem: Problem, state: Float64Array): number {
  const { equations, mesh } = problem;
  const width = variableCount(problem);
  const gas = equations.type === "euler" && new Gas(equations.gamma, mesh.dimension);
  for (let cell = 0, at = 0; cell < mesh.cellCount; cell++, at += width) {
    const energy = state[at + width - 1];
    if (!Number.isFinite(state[at] + energy)) return cell;
    if (gas && !(state[at] > 0 && gas.pressure(state, at) > -ENERGY_ROUNDING * energy)) return cell;
  }
  return -1;
}

/** The cell that sets the time step. */
export function stiffestCell(problem: Problem, state: Float64Array): number {
  const { equations, mesh } = problem;
  const width = variableCount(problem);
  const gas = equations.type === "euler" && new Gas(equations.gamma, mesh.dimension);
  let [stiffest, least] = [0, Infinity];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const crossing = mesh.cellDiameters[cell] / (gas ? gas.fastestSpeed(state, cell * width) : 1);
    if (crossing < least) [stiffest, least] = [cell, crossing];
  }
  return stiffest;
}

export function breakdown(
  { mesh, steady }: Problem,
  clock: Clock,
  cell: number,
  symptom: string,
): BreakdownError {
  const centre = mesh.cellCentroids.subarray(cell * mesh.dimension, (cell + 1) * mesh.dimension);
  const when = steady ? `step ${clock.step}` : `t = ${formatPrecisely(clock.time)} (step ${clock.step})`;
  return new BreakdownError(
    `The solution broke down at ${when}, in cell ${cell} at ${formatPoint([...centre])}: ${symptom}. ` +
      "Check the mesh and the boundary conditions there, or lower time.cfl or scheme.order.",
  );
}
