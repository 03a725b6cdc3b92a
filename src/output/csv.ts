import Papa from "papaparse";

const onOneLine = (value: number | string): number | string =>
  typeof value === "string" ? value.replace(/[\r\n]+/g, " ") : value;

/** One line of CSV, with its newline. Numbers keep every digit, and no spreadsheet runs the text as a formula. */
export const csvRow = (values: readonly (number | string)[]): string =>
  `${Papa.unparse([values.map(onOneLine)], { escapeFormulae: /^(\s*[=+\-@]|[\t\r])/, quotes: (value: unknown) => /[;\t]/.test(String(value)) })}\n`;

/** Columns of numbers under their names. NaN is an empty cell. */
export function csvColumns(table: Record<string, Float64Array>): string {
  const columns = Object.values(table);
  const row = (_: number, index: number): string =>
    `${columns.map((values) => (Number.isNaN(values[index]) ? "" : values[index])).join(",")}\n`;
  return csvRow(Object.keys(table)) + Array.from(columns[0], row).join("");
}
