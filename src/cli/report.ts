import prettyMilliseconds from "pretty-ms";
import textTable from "text-table";
import type { Norms } from "../analysis/norms.ts";

/** Prints a command's result on stdout: `value` under --json, and otherwise its text. */
export function printReport(json: boolean | undefined, value: unknown, text: () => string): void {
  process.stdout.write(`${json ? JSON.stringify(value, null, 2) : text().trimEnd()}\n`);
}

/** A warning names itself. */
export function labelled(notice: string): string {
  return notice.startsWith("Warning:") ? notice : `note: ${notice}`;
}

/** Notices go to stderr, so that stdout holds the report alone. */
export function printNotices(notices: readonly string[]): void {
  for (const notice of notices) process.stderr.write(`${labelled(notice)}\n`);
}

/** Rows in aligned columns. `align` has a letter a column, "l" or "r"; columns beyond it go left. */
export const formatTable = (rows: readonly (readonly (string | number)[])[], align = ""): string =>
  textTable(rows as string[][], { align: [...align] as ("l" | "r")[] });

export const formatNorms = ({ l1, l2, linf }: Norms): string[] =>
  [l1, l2, linf].map((norm) => norm.toExponential(3));

export const formatDuration = (seconds: number): string =>
  prettyMilliseconds(1000 * seconds, { unitCount: 2, secondsDecimalDigits: seconds < 60 ? 1 : 0 });
