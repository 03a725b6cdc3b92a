import { formatCount } from "../../common/format.ts";
import type { MeasureOptions } from "../../verify/measure.ts";
import { planTrials, runTrial, type StabilityOptions, type StabilityRow } from "../../verify/stability.ts";
import { columns, edge, rowName } from "./verify-table.ts";

const line = columns([9, 6, 8, 8, 5, 4, 6, 8], 5);

export const describeTrial = (row: StabilityRow): string =>
  `stability, ${rowName(row)} on ${row.grid} ${row.shape} of h = ${edge(row)}, ${row.sides}, seed ${row.seed}`;

/** Runs the study, and prints each row as it comes. */
export async function verifyStability(
  options: StabilityOptions & MeasureOptions,
  print: (text: string) => void,
): Promise<StabilityRow[]> {
  print("stability: the growth of noise in a uniform gas, for each edge that sound crosses\n");
  print(`${line(["shape", "grid", "sides", "scheme", "h", "seed", "cells", "growth"])}\n`);
  const rows: StabilityRow[] = [];
  for (const trial of planTrials(options)) {
    const row = await runTrial(trial, options);
    const figures = [String(row.seed), formatCount(row.cells), row.growth?.toFixed(4) ?? "-"];
    const mark = row.failures.length > 0 ? "  FAILED" : "";
    print(`${line([row.shape, row.grid, row.sides, rowName(row), edge(row), ...figures])}${mark}\n`);
    rows.push(row);
  }
  return rows;
}
