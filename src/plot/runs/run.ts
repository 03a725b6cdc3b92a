import type { Loaded } from "../../analysis/solution.ts";
import { formatCount } from "../../common/format.ts";
import type { Table } from "../../common/table.ts";

export type { Loaded };

/** Some columns of a history, with their names as the file has them. */
export interface HistoryColumns {
  file: string;
  names: string[];
  columns: number[][];
}

/** A run's results, wherever they are kept. */
export interface Run {
  /** As the user gave it. */
  name: string;
  shortName: string;
  /** The same for two names of one run. */
  identity: string;
  /** From the summary, which a run that is still going may not have. */
  caseName?: string;
  scheme?: string;
  cells?: number;
  steady: boolean;
  /** Its history is a few separate results. */
  isTable?: boolean;
  /** The last snapshot, or the one nearest `time`. */
  snapshot(time?: number): Promise<Loaded>;
  /** Of the snapshots, ascending. */
  times(): Promise<number[]>;
  /** These columns, or all. */
  history(names?: readonly string[]): Promise<HistoryColumns>;
  /** The same of a boundary's faces. */
  surface(boundary: string, names?: readonly string[]): Promise<HistoryColumns>;
}

/** Opens what `--reference` names: another run, or a table with a name for its curve. */
export type ReferenceOpener = (path: string) => Promise<{ run: Run } | { table: Table; name: string }>;

/** The shortest kind of label that tells the runs apart. */
export function defaultLabels(runs: readonly Run[]): string[] {
  const list = (...parts: (string | undefined)[]): string => (parts.every(Boolean) ? parts.join(", ") : "");
  const kinds: ((run: Run) => string)[] = [
    (run) =>
      new Set(runs.map((other) => other.caseName)).size > 1
        ? list(run.caseName, run.scheme)
        : list(run.scheme),
    (run) => list(run.scheme, run.cells ? `${formatCount(run.cells)} cells` : undefined),
    (run) => run.shortName,
  ];
  const distinct = new Set(runs.map((run) => run.identity)).size;
  const candidates = kinds.map((kind) => runs.map(kind));
  return (
    candidates.find((labels) => labels.every(Boolean) && new Set(labels).size === distinct) ??
    runs.map((run) => run.name)
  );
}
