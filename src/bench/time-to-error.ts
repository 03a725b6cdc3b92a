import { formatCount } from "../common/format.ts";
import { ERROR_CASE, type ErrorRun } from "./error-run.ts";
import { isolated } from "./isolated.ts";
import { planRows, type RowSpec, type Selection } from "./plan.ts";
import { describePlatform, type Platform } from "./platform.ts";
import { rowOverrides } from "./row-case.ts";

/** N for the edge length 1/N. Each mesh is about twice the work of the one before. */
const MESHES = [16, 20, 25, 32, 40, 50, 64, 80, 100, 128, 160];

type Cost = Pick<ErrorRun, "cells" | "wallSeconds" | "cpuSeconds">;

export interface ErrorRow extends Omit<RowSpec, "case" | "cells"> {
  /** From coarse to fine, up to the first that meets the error. */
  runs: ErrorRun[];
  /** Null if no mesh meets it. */
  atError: Cost | null;
}

export interface ErrorReport extends Platform {
  case: string;
  error: number;
  timeToError: ErrorRow[];
}

/** By a power law through the first run that meets `error` and the run before it, if there is one. */
export function costAtError(runs: ErrorRun[], error: number): Cost | null {
  const index = runs.findIndex((run) => run.error <= error);
  if (index < 0) return null;
  const [coarse, fine] = [runs[Math.max(0, index - 1)], runs[index]];
  const fraction = index > 0 ? Math.log(coarse.error / error) / Math.log(coarse.error / fine.error) : 0;
  const between = (key: keyof Cost): number => coarse[key] * (fine[key] / coarse[key]) ** fraction;
  return {
    cells: Math.round(between("cells")),
    wallSeconds: between("wallSeconds"),
    cpuSeconds: between("cpuSeconds"),
  };
}

/** For each selected scheme, refines the mesh until the answer is within `error` of the reference. */
export async function timeToError(
  error: number,
  options: Selection & Parameters<typeof describePlatform>[0],
  onProgress: (text: string) => void,
): Promise<ErrorReport> {
  const platform = await describePlatform(options);
  const settings = { backend: platform.backend, adapter: platform.adapter?.name };
  const rows: ErrorRow[] = [];
  // One size stands for all, and keeps the standard suite out of the plan.
  for (const spec of planRows({ ...options, cells: [0] }, 0)) {
    const runs: ErrorRun[] = [];
    for (const count of MESHES) {
      const run = await isolated("errorRun", 1 / count, rowOverrides(spec), settings);
      onProgress(`${formatCount(run.cells)} cells: error ${run.error.toPrecision(3)}`);
      runs.push(run);
      if (run.error <= error) break;
    }
    const { scheme, order, variables, pattern } = spec;
    rows.push({ scheme, order, variables, pattern, runs, atError: costAtError(runs, error) });
  }
  return { ...platform, case: ERROR_CASE, error, timeToError: rows };
}
