import Papa from "papaparse";

const onOneLine = (value: number | string): number | string =>
  typeof value === "string" ? value.replace(/[\r\n]+/g, " ") : value;

/** One line of CSV, with its newline. Numbers keep every digit, and no spreadsheet runs the text as a formula. */
export const csvRow = (values: readonly (number | string)[]): string =>
  `${Papa.unparse([values.map(onOneLine)], { escapeFormulae: /^(\s*[=+\-@]|[\t\r])/, quotes: (value: unknown) => /[;\t]/.test(String(value)) })}\n`;
