import { largestStep } from "../discretisation/cell-metrics.ts";
import { cflLimits } from "../discretisation/cfl-limits.ts";
import { INTEGRATORS, type IntegratorName } from "../discretisation/integrators.ts";
import type { Problem, Stepping } from "../discretisation/problem.ts";
import type { Case } from "./schema.ts";
import { smoothRanges } from "./smooth-ranges.ts";

type Unstepped = Omit<Problem, keyof Stepping>;

/** SSP-RK(9,3) needs more memory and makes a greater error in time, so it has to gain this much. */
const WORTHWHILE_GAIN = 1.1;
/** On a smaller mesh the gain is a moment, and it has more kernels to compile. */
const WORTHWHILE_CELLS = 10_000;

/** The integrator and the rule for the step, from what the case gives of them. */
export function chooseStepping(
  time: Case["time"],
  problem: Unstepped,
  initialState: Float64Array,
  notices: string[],
): Stepping {
  const { cfl } = time;
  if (cfl === undefined)
    return largestSteps(problem, time.integrator ?? bestIntegrator(problem, initialState));
  const fitsThreeStages = (): boolean => cfl <= limitRange(problem, "ssprk3").least;
  const integrator = time.integrator ?? (fitsThreeStages() ? "ssprk3" : "ssprk43");
  const { least, greatest } = limitRange(problem, integrator);
  if (cfl <= least) return { integrator, cfl, stepRule: "given" };
  const lowered = Math.min(cfl, greatest);
  const used = least === lowered ? least : `${least} to ${lowered}, by the shape of each`;
  notices.push(
    `time.cfl = ${cfl} is beyond the stable range of ${integrator} for these cells; using ${used}.`,
  );
  return { integrator, cfl: lowered, stepRule: "capped" };
}

function largestSteps(problem: Unstepped, integrator: IntegratorName): Stepping {
  return { integrator, cfl: limitRange(problem, integrator).greatest, stepRule: "largest" };
}

/** Over the cells, rounded down to two decimals. */
function limitRange(problem: Unstepped, integrator: IntegratorName): { least: number; greatest: number } {
  const { sound } = cflLimits({ ...problem, integrator });
  let [least, greatest] = [Infinity, 0];
  for (let cell = 0; cell < problem.mesh.cellCount; cell++) {
    const limit = sound(cell);
    least = Math.min(least, limit);
    greatest = Math.max(greatest, limit);
  }
  return { least: Math.floor(100 * least) / 100, greatest: Math.floor(100 * greatest) / 100 };
}

/** Long steps of third order would be the greatest error in smooth flow. Beside a jump's, theirs is small. */
function bestIntegrator(problem: Unstepped, state: Float64Array): IntegratorName {
  if (problem.steady) return "ssprk43";
  const ranges = smoothRanges(problem, state);
  if (!ranges.includes(undefined) && ranges.some((range) => range !== 0)) return "ssprk104";
  if (problem.mesh.cellCount < WORTHWHILE_CELLS) return "ssprk43";
  const timePerStage = (integrator: IntegratorName): number =>
    largestStep({ ...problem, integrator, cfl: Infinity, stepRule: "largest" }, state) /
    INTEGRATORS[integrator].length;
  return timePerStage("ssprk93") >= WORTHWHILE_GAIN * timePerStage("ssprk43") ? "ssprk93" : "ssprk43";
}
