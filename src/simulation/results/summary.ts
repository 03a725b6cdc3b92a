import { AdaptiveBackend } from "../../adapt/backend.ts";
import type { ErrorNorms } from "../../case/prepare/error-norms.ts";
import { errorNorms } from "../../case/prepare/error-norms.ts";
import type { PreparedCase } from "../../case/prepare/prepare.ts";
import type { AdapterSummary, PartitionSummary } from "../../engine/backend.ts";
import type { Scheme } from "../../scheme/options.ts";
import type { Problem } from "../../scheme/problem.ts";
import { INTEGRATORS, isImplicit } from "../../scheme/time/integrators.ts";
import { largestStep } from "../../scheme/time/step-bounds.ts";
import { evaluationsOf, type Stepper } from "../stepping/stepper.ts";
import type { Ending } from "../stepping/time-loop.ts";
import type { Coefficients } from "./coefficients.ts";
import type { RunLog } from "./run-log.ts";

/** What summary.json holds. docs/reference/running.md describes each field. */
export interface Summary {
  status: "finished" | "stopped" | "failed";
  /** Why the run failed. */
  error?: string;
  /** Why the run ended without reaching its answer. The command then exits with 5. */
  unsettled?: string;
  case: string;
  /** Given back as the case's `[scheme]`, with the `integrator`, it repeats the run. */
  scheme: Scheme;
  method: "explicit" | "implicit";
  integrator: Problem["integrator"];
  /** As given; or, if it was left out or lowered, the greatest of the cells' limits. In an implicit run, the most that a cell takes. */
  cfl: number;
  backend: "gpu" | "cpu";
  adapter: AdapterSummary | null;
  ranks: number;
  /** With more than one rank. */
  partition?: PartitionSummary;
  cells: number;
  /** Counted from the start, across resumes, as `retries` is. */
  steps: number;
  time: number;
  /** Attempts at a step that were thrown away and redone more safely. */
  retries: number;
  /** How often the high-order residual was computed, counted as `steps` is. */
  evaluations: number;
  /** In a steady run, the residual over its peak. */
  residual?: number;
  /** The step of the checkpoint that the run went on from. The timings leave out what came before. */
  resumedFrom?: number;
  setupSeconds: number;
  steppingSeconds: number;
  /** The part of that which went into regrids, if the mesh adapts. */
  regridSeconds?: number;
  nsPerCellStep: number;
  /** The same for a cell, equation and stage. */
  grindNs: number;
  deviceBytes: number;
  /** The last snapshot's file. Only a failed run may have none. */
  solution?: string;
  errors?: ErrorNorms;
  forces?: Record<string, number[]>;
  /** Of the same boundaries, with `[reference]`. */
  coefficients?: Record<string, Coefficients>;
  /** The file of each boundary in `output.surface`. */
  surfaces?: Record<string, string>;
  notices: string[];
}

/** What only the caller knows of a run. `lostWork` is the stepping on devices that were lost. */
type Known = Pick<Summary, "status" | "setupSeconds" | "notices"> &
  Partial<Summary> & { lostWork?: Stepper["work"] };

export function summarise(
  { prepared, stepper, convergence }: RunLog,
  { status, notices, lostWork, ...known }: Known,
): Summary {
  const { problem } = prepared;
  const { backend, now, work } = stepper;
  const [steps, seconds] = [work.steps + (lostWork?.steps ?? 0), work.seconds + (lostWork?.seconds ?? 0)];
  const nsPerCellStep = steps > 0 ? (1e9 * seconds) / (steps * stepper.meanCellCount) : 0;
  return {
    status,
    case: prepared.case.name,
    scheme: problem.scheme,
    method: isImplicit(problem) ? "implicit" : "explicit",
    integrator: problem.integrator,
    cfl: problem.cfl,
    backend: backend.kind,
    adapter: backend.adapter,
    ranks: backend.partition?.cells.length ?? 1,
    ...(backend.partition && { partition: backend.partition }),
    cells: stepper.grid?.cellCount ?? problem.mesh.cellCount,
    steps: now.step,
    time: now.time,
    retries: now.retries,
    evaluations: evaluationsOf(problem, now),
    ...(problem.isSteady && { residual: convergence.relative(now.step) }),
    steppingSeconds: seconds,
    nsPerCellStep,
    grindNs: grindTime(problem, nsPerCellStep),
    ...(backend instanceof AdaptiveBackend && { regridSeconds: backend.work.regridSeconds }),
    deviceBytes: backend.deviceBytes,
    ...known,
    notices,
  };
}

/** Ends a run, however it came to stop: records its last state, and gives its results and what the user should hear. */
export async function concludeRun(
  log: RunLog,
  ending?: Ending,
): Promise<Pick<Summary, "errors" | "forces" | "coefficients" | "unsettled">> {
  const { prepared, stepper } = log;
  // After a breakdown this read may be what finds the state unphysical and puts the last good one back.
  const state = await stepper.read().catch(() => stepper.read());
  const { step, time } = stepper.now;
  await log.addSnapshot();
  await log.addRow();
  const errors = errorNorms({ case: prepared.case, problem: stepper.problem }, state, time);
  const unsettled =
    ending === "not converged"
      ? `Not converged after ${step} steps: ${log.convergence.unsettled.join(" and ") || "the flow"} had not settled. The residual is ${log.convergence.relative(step).toExponential(1)} of its peak. ` +
        "Go on with a larger time.steps, or raise time.tolerance."
      : ending === "finished" && (await stepper.runaway(() => fastestGivenStep(prepared)));
  const loads = prepared.forceSides.size > 0 ? await log.measure() : undefined;
  return {
    ...(errors && { errors }),
    ...(loads && { forces: loads.forces }),
    ...(loads?.coefficients && { coefficients: loads.coefficients }),
    ...(unsettled && { unsettled }),
  };
}

/** From the time for a cell and step, that for a cell, equation and stage. */
export const grindTime = ({ equations, integrator }: Problem, perCellStep: number): number =>
  perCellStep / (equations.variableCount * INTEGRATORS[integrator].length);

/** The step that the fastest and hottest gas that the case gives would allow, were it in the stiffest cell. */
function fastestGivenStep({ problem, primitiveRanges }: PreparedCase): number {
  const { equations, mesh } = problem;
  const extreme = primitiveRanges.map(([least, greatest], i) =>
    Float64Array.of(i === 0 ? least : Math.max(-least, greatest)),
  );
  const state = extreme.map(() => new Float64Array(1));
  equations.toConserved(extreme, state, 1);
  return largestStep(
    problem,
    new Float64Array(mesh.cellCount * state.length).map((_, at) => state[at % state.length][0]),
  );
}
