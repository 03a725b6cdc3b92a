/** One line of CSV, with its newline. Numbers keep every digit. */
export function csvRow(values: readonly (number | string)[]): string {
  return `${values.map((value) => (typeof value === "number" ? String(value) : csvText(value))).join(",")}\n`;
}

function csvText(text: string): string {
  // The apostrophe stops a spreadsheet from running the text as a formula.
  const inert = /^(\s*[=+\-@]|[\t\r])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
