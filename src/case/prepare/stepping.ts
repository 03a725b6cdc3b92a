import { IMPLICIT_CFL } from "../../scheme/implicit/library.ts";
import { findLines } from "../../scheme/implicit/lines.ts";
import { isClosed, type Problem } from "../../scheme/problem.ts";
import { cflLimits } from "../../scheme/time/cfl-limits.ts";
import { INTEGRATORS, type IntegratorName } from "../../scheme/time/integrators.ts";
import { largestStep } from "../../scheme/time/step-bounds.ts";
import type { Setting } from "./setting.ts";

/** The problem with this integrator, and with the greatest CFL number that any cell then takes. */
export function withStepping(given: Problem, integrator: IntegratorName, notices: string[]): Problem {
  const problem = { ...given, integrator };
  if (integrator === "implicit") return { ...problem, cfl: IMPLICIT_CFL, lines: findLines(problem.mesh) };
  if (!problem.scheme["step-limits"]) return problem;
  const { sound } = cflLimits(problem);
  let [lowest, highest] = [Infinity, 0];
  for (let cell = 0; cell < problem.mesh.cellCount; cell++) {
    const limit = sound(cell);
    if (limit < lowest) lowest = limit;
    if (limit > highest) highest = limit;
  }
  const [least, greatest] = [lowest, highest].map((limit) => Math.floor(100 * limit) / 100);
  const cfl = Math.min(problem.cfl, greatest);
  if (problem.isCflGiven && problem.cfl > least) {
    const used = least === cfl ? least : `${least} to ${cfl}, by the shape of each`;
    notices.push(
      `time.cfl = ${problem.cfl} is beyond the stable range of ${integrator} for these cells; using ${used}.`,
    );
  }
  return { ...problem, cfl };
}

/** The integrator that the case names or implies. A steady run is implicit, unless that would lose what fixes its answer. */
export function askedIntegrator(
  { case: { time }, equations, faults }: Setting,
  patches: Problem["patches"],
): IntegratorName | undefined {
  const isVessel = isClosed({ patches, equations });
  if (isVessel && time.method === "implicit" && !faults.has("boundary"))
    faults.add(
      "time.method",
      "implicit steps do not keep the mass, which fixes the steady state where no boundary is open. Remove it.",
    );
  const isImplicit = time.steady && !isVessel && time.method !== "explicit" && time.cfl === undefined;
  return time.integrator ?? (isImplicit ? "implicit" : undefined);
}

/** Long steps of third order would be the greatest error in smooth flow. Beside a jump's, theirs is small. */
export function bestIntegrator(problem: Problem, state: Float64Array, isSmooth: boolean): IntegratorName {
  if (problem.isSteady || !isSmooth) return "ssprk43";
  const timePerStage = (integrator: IntegratorName): number =>
    largestStep({ ...problem, integrator }, state) / INTEGRATORS[integrator].length;
  // A given CFL number may leave the long integrator nothing to gain.
  return problem.isCflGiven && timePerStage("rk4") > timePerStage("ssprk104") ? "rk4" : "ssprk104";
}
