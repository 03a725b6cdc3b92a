import * as z from "zod";
import { InputError } from "../common/errors.ts";
import { readTextFile } from "../node/files/text-file.ts";
import { describeRow, type RowSpec } from "./plan.ts";

const ROW = z.object({
  case: z.string(),
  scheme: z.string(),
  order: z.number(),
  variables: z.string(),
  pattern: z.string(),
  cells: z.number(),
  wallNsPerCellStep: z.object({ median: z.number() }),
  setupWallNsPerCell: z.number(),
});
const REPORT = z.object({
  version: z.string(),
  date: z.string().optional(),
  adapter: z.object({ name: z.string() }).nullable(),
  rows: z.array(ROW),
});
type SavedRow = z.infer<typeof ROW>;

/** A figure in each report, and the first over the second. Null where a report lacks the row. */
export interface Pair {
  a: number | null;
  b: number | null;
  ratio: number | null;
}

export interface Comparison {
  files: string[];
  reports: Omit<z.infer<typeof REPORT>, "rows">[];
  rows: (RowSpec & Record<"wallNsPerCellStep" | "setupWallNsPerCell", Pair>)[];
}

async function readReport(file: string): Promise<z.infer<typeof REPORT>> {
  const text = await readTextFile(file);
  try {
    return REPORT.parse(JSON.parse(text));
  } catch (cause) {
    throw new InputError(`${file} is not a benchmark's report. Save one with teno bench --json.`, { cause });
  }
}

const kindOf = (row: SavedRow): string => describeRow(row as unknown as RowSpec);

/** Times are per cell, so a row goes with the one of its kind that is nearest in size. Adapters differ in their default sizes. */
function partnerOf(row: SavedRow, others: SavedRow[]): SavedRow | undefined {
  const gap = ({ cells }: SavedRow): number => Math.abs(Math.log(cells / row.cells));
  return others.filter((other) => kindOf(other) === kindOf(row)).sort((a, b) => gap(a) - gap(b))[0];
}

export async function compareReports(files: string[]): Promise<Comparison> {
  if (files.length !== 2) throw new InputError("--compare takes two reports, as in --compare A.json B.json.");
  const reports = await Promise.all(files.map(readReport));
  const [first, second] = reports.map(({ rows }) => rows);
  const pairs: (SavedRow | undefined)[][] = first.map((row) => [row, partnerOf(row, second)]);
  for (const row of second) if (!pairs.some(([, b]) => b === row)) pairs.push([partnerOf(row, first), row]);
  const rows = pairs.map((pair) => {
    const figure = (of: (row: SavedRow) => number): Pair => {
      const [a, b] = pair.map((row) => (row ? of(row) : null));
      return { a, b, ratio: a && b && a / b };
    };
    return {
      ...((pair[1] ?? pair[0]) as unknown as RowSpec),
      wallNsPerCellStep: figure((row) => row.wallNsPerCellStep.median),
      setupWallNsPerCell: figure((row) => row.setupWallNsPerCell),
    };
  });
  return { files, reports: reports.map(({ rows: _, ...rest }) => rest), rows };
}
