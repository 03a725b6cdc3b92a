import { formatCount } from "../common/format.ts";
import { ADAPTIVE_CASE, type AdaptiveRun } from "./adaptive-run.ts";
import { isolated } from "./isolated.ts";
import { planRows, type RowSpec, type Selection } from "./plan.ts";
import { describePlatform, type Platform } from "./platform.ts";
import { rowOverrides } from "./row-case.ts";

export interface LevelsReport extends Platform {
  case: string;
  byLevel: (Omit<RowSpec, "case" | "cells"> & AdaptiveRun)[];
}

/** For each selected scheme, runs a case whose mesh adapts with each of these counts of levels. */
export async function timeByLevel(
  counts: number[],
  options: Selection & Parameters<typeof describePlatform>[0],
  onProgress: (text: string) => void,
): Promise<LevelsReport> {
  const platform = await describePlatform(options);
  const settings = { backend: platform.backend, adapter: platform.adapter?.name };
  const byLevel: LevelsReport["byLevel"] = [];
  for (const spec of planRows({ ...options, cells: [0] }, 0)) {
    const { scheme, order, variables, pattern } = spec;
    for (const levels of counts) {
      const run = await isolated("adaptiveRun", levels, rowOverrides(spec), settings);
      onProgress(`Levels ${levels}: ${formatCount(run.cells)} cells`);
      byLevel.push({ scheme, order, variables, pattern, ...run });
    }
  }
  return { ...platform, case: ADAPTIVE_CASE, byLevel };
}
