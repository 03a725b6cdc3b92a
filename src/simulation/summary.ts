import type { ErrorNorms } from "../case/errors-norms.ts";
import type { PreparedCase } from "../case/prepare.ts";
import type { AdapterSummary, PartitionSummary } from "../discretisation/backend.ts";
import { INTEGRATORS } from "../discretisation/integrators.ts";
import type { Problem, Scheme } from "../discretisation/problem.ts";
import type { Stepper } from "./stepper.ts";

/** What summary.json holds. docs/running.md describes each field. */
export interface Summary {
  status: "finished" | "stopped" | "failed";
  /** Why the run failed. */
  error?: string;
  case: string;
  scheme: Pick<Scheme, "type" | "order" | "variables" | "flux">;
  integrator: Problem["integrator"];
  /** As given; or, if it was left out or lowered, the greatest of the cells' limits. */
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
  /** In a steady run, the residual over its peak. */
  residual?: number;
  /** The step of the checkpoint that the run went on from. The timings leave out what came before. */
  resumedFrom?: number;
  setupSeconds: number;
  steppingSeconds: number;
  nsPerCellStep: number;
  /** The same for a cell, equation and stage. */
  grindNs: number;
  deviceBytes: number;
  /** The last snapshot's file. Only a failed run may have none. */
  solution?: string;
  errors?: ErrorNorms;
  forces?: Record<string, number[]>;
  /** The file of each boundary in `output.surface`. */
  surfaces?: Record<string, string>;
  notices: string[];
}

type Outcome =
  "status" | "setupSeconds" | "steppingSeconds" | "nsPerCellStep" | "grindNs" | "deviceBytes" | "notices";

/** The part of a summary that says what ran, and how far it came. */
export function describeRun(prepared: PreparedCase, { backend, now }: Stepper): Omit<Summary, Outcome> {
  const { mesh, scheme, integrator, cfl } = prepared.problem;
  return {
    case: prepared.case.name,
    scheme: { type: scheme.type, order: scheme.order, variables: scheme.variables, flux: scheme.flux },
    integrator,
    cfl,
    backend: backend.kind,
    adapter: backend.adapter,
    ranks: backend.partition?.cells.length ?? 1,
    ...(backend.partition && { partition: backend.partition }),
    cells: mesh.cellCount,
    steps: now.step,
    time: now.time,
    retries: now.retries,
  };
}

/** From the time for a cell and step, that for a cell, equation and stage. */
export const grindTime = ({ equations, integrator }: Problem, perCellStep: number): number =>
  perCellStep / (equations.width * INTEGRATORS[integrator].length);

/** The timings of steps that took this long. */
export function describePace(
  problem: Problem,
  steps: number,
  seconds: number,
): Pick<Summary, "steppingSeconds" | "nsPerCellStep" | "grindNs"> {
  const nsPerCellStep = steps > 0 ? (1e9 * seconds) / (steps * problem.mesh.cellCount) : 0;
  return { steppingSeconds: seconds, nsPerCellStep, grindNs: grindTime(problem, nsPerCellStep) };
}
