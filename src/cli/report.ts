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
export function formatTable(rows: readonly (readonly (string | number)[])[], align = ""): string {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, column) => {
      widths[column] = Math.max(widths[column] ?? 0, String(cell).length);
    });
  }
  const padded = (cell: string | number, column: number): string =>
    align[column] === "r" ? String(cell).padStart(widths[column]) : String(cell).padEnd(widths[column]);
  return rows.map((row) => row.map(padded).join("  ").trimEnd()).join("\n");
}

/** "4.2 s", "3 min 20 s" or "2 h 5 min". */
export function formatDuration(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(seconds < 1 ? 2 : 1)} s`;
  const whole = Math.round(seconds);
  if (whole < 120) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}
