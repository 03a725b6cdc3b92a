import Papa from "papaparse";

/** One line of CSV, with its newline. Numbers keep every digit, and no spreadsheet runs the text as a formula. */
export const csvRow = (values: readonly (number | string)[]): string =>
  `${Papa.unparse([values], { escapeFormulae: /^(\s*[=+\-@]|[\t\r])/, quotes: (value: unknown) => /[;\t]/.test(String(value)) })}\n`;
