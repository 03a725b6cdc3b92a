import { EQUATION_SETS } from "../../physics/index.ts";

export const CHECKPOINT_FILE = "checkpoint.teno";
export const HISTORY_FILE = "history.csv";
export const WAITING_ROWS_FILE = "history_waiting.csv";
export const RESOLVED_FILE = "resolved.toml";
/** Copies of the files that the case read. */
export const INPUTS_FOLDER = "run_inputs";
export const SERIES_FILE = "solution.pvd";
export const SUMMARY_FILE = "summary.json";
export const PICTURE_FILES = Object.values(EQUATION_SETS).map(
  ({ quantities }) => `${quantities[0].name}.png`,
);

export function snapshotFile(index: number): string {
  return `solution_${String(index).padStart(4, "0")}.vtu`;
}

export function snapshotIndex(name: string): number | undefined {
  const index = Number(/^solution_(\d+)\.vtu$/.exec(name)?.[1]);
  return index >= 0 && name === snapshotFile(index) ? index : undefined;
}

/** Where a history goes when a resumed run has other columns. */
export function earlierHistoryFile(lastStep: number): string {
  return `history_to_step_${lastStep}.csv`;
}

/** Where the last snapshot, rows or averages of a stop go, when the run goes on without them. */
export const stopFile = (step: number, extension: "vtu" | "csv" | "teno"): string =>
  `stopped_at_step_${step}.${extension}`;

export const isSetAside = (name: string): boolean =>
  /^(history_to|stopped_at)_step_\d+(_\d+)?\.(csv|vtu|teno)$/.test(name);

/** A file for each boundary, with a name that every system allows and tells apart from the others. */
export function surfaceFiles(boundaries: readonly string[]): Map<string, string> {
  const files = new Map<string, string>();
  const taken = new Set<string>();
  for (const boundary of new Set(boundaries)) {
    const stem = [...boundary.normalize().replace(/[^\p{L}\p{N}_-]/gu, "_")].slice(0, 48).join("");
    let name = stem;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem}_${copy}`;
    taken.add(name.toLowerCase());
    files.set(boundary, `surface_${name}.csv`);
  }
  return files;
}

/** Whether every run may write a file of this name. */
export function isRunFile(name: string): boolean {
  const fixed = [
    CHECKPOINT_FILE,
    HISTORY_FILE,
    WAITING_ROWS_FILE,
    SERIES_FILE,
    RESOLVED_FILE,

    SUMMARY_FILE,
    ...PICTURE_FILES,
  ];
  return fixed.includes(name) || snapshotIndex(name) !== undefined || isSetAside(name);
}

export function isSurfaceFile(name: string): boolean {
  return /^surface_[\p{L}\p{N}_-]*\.csv$/u.test(name);
}
