import { dsvFormat } from "d3-dsv";
import { InputError } from "../common/errors.ts";

/** A table of text, as a spreadsheet, a script or a Fortran program saves one. */
export interface Table {
  source: string;
  /** Empty if the file has no header. */
  names: string[];
  rows: { line: number; cells: string[] }[];
}

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const MISSING = /^([+-]?(nan|inf|infinity)|#?n\/?a)?$/i;
const COMMENT = /^\s*[#%!]+/;

/** Takes commas, semicolons, tabs or spaces between columns, comment lines, and a header that may be one. */
export function parseTable(text: string, source: string): Table {
  const lines = text.split("\n");
  const isData = (line: string): boolean => /\d/.test(line) && !COMMENT.test(line);
  const split = splitterFor(lines.findLast(isData) ?? "");
  const all = lines.map((line, index) => ({
    line: index + 1,
    cells: split(line.replace(COMMENT, "")),
    comment: COMMENT.test(line),
  }));
  const filled = all.filter(({ cells }) => cells.some(Boolean));
  const first = filled.findIndex(({ cells, comment }) => !comment && isNumeric(cells));
  if (first < 0) {
    throw new InputError(
      `${source} has no rows of numbers. It needs a column of positions and one of values.`,
    );
  }
  const width = filled[first].cells.findLastIndex(Boolean) + 1;
  const above = filled.slice(0, first);
  const header =
    above.findLast(({ cells, comment }) => !comment && cells.length >= width) ??
    above.findLast(({ cells }) => cells.length === width);
  return { source, names: header?.cells ?? [], rows: filled.slice(first).filter(({ comment }) => !comment) };
}

/** Data starts with a number, or with a label and two numbers. */
function isNumeric(cells: string[]): boolean {
  const numbers = cells.map((cell) => !Number.isNaN(parseNumber(cell)));
  return cells.length > 1 && (numbers[0] || numbers.filter(Boolean).length >= 2);
}

function splitterFor(row: string): (line: string) => string[] {
  const unquoted = row.replace(/"[^"]*"/g, "");
  const spacedDecimalCommas = /\d,\d\S* +[+-]?\d+,\d/.test(unquoted);
  const delimiter = [";", "\t", ...(spacedDecimalCommas ? [] : [","])].find((mark) =>
    unquoted.includes(mark),
  );
  if (!delimiter) return (line) => (line.match(/"[^"]*"|\S+(\s+[[(][^\])]*[\])])?/g) ?? []).map(tidy);
  const format = dsvFormat(delimiter);
  return (line) => (format.parseRows(line)[0] ?? []).map(tidy);
}

function tidy(cell: string): string {
  return cell.trim().replace(/^"(.*)"$/, "$1");
}

function parseNumber(cell: string): number {
  const plain = cell.replace(",", ".").replace(/d/i, "e").replaceAll("−", "-");
  return NUMBER.test(plain) ? Number(plain) : Number.NaN;
}

/** The first of `names` that heads a column, whatever the case, the punctuation or a unit in brackets; or -1. */
export function findColumn(table: Table, names: readonly string[]): number {
  const plain = (name: string): string => name.toLowerCase().replace(/[[(].*[\])]$|[^\p{L}\p{N}]/gu, "");
  for (const simplify of [(name: string): string => name, plain]) {
    for (const name of names) {
      const column = table.names.map(simplify).indexOf(simplify(name));
      if (column >= 0) return column;
    }
  }
  return -1;
}

/** A column's numbers, with NaN where one is missing. */
export function columnValues(table: Table, column: number): number[] {
  return table.rows.map(({ line, cells }) => {
    const cell = cells[column] ?? "";
    const value = parseNumber(cell);
    if (!Number.isNaN(value) || MISSING.test(cell)) return value;
    throw new InputError(
      `${table.source}, line ${line}: ${JSON.stringify(cell.slice(0, 40))} is not a number. Mend or remove the line.`,
    );
  });
}
