import { dsvFormat } from "d3-dsv";
import { InputError } from "./errors.ts";

/** A table of text, as a spreadsheet, a script or a Fortran program saves one. */
export interface Table {
  source: string;
  /** Empty if the file has no header. */
  names: string[];
  /** Undefined where spaces part the columns. */
  delimiter: string | undefined;
  rows: { line: number; cells: string[] }[];
}

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const MISSING = /^([+-]?(nan|inf|infinity)|#?n\/?a)?$/i;
const STARTS_AS_NUMBER = /^[\s",;|]*[-+−]?\.?\d/;
/** A spreadsheet's #N/A or #DIV/0! is none. */
const COMMENT = /^\s*(?!#N\/A|#[A-Z/0]+[!?])[#%!]+/;

/** Takes commas, semicolons, tabs or spaces between columns, comment lines, and a header that may be one. */
export function parseTable(text: string, source: string): Table {
  const lines = text.split("\n");
  const data = lines.filter((line) => /\d/.test(line) && !COMMENT.test(line));
  const delimiter = delimiterOf(data.findLast((line) => STARTS_AS_NUMBER.test(line)) ?? data.at(-1) ?? "");
  const split = splitterFor(delimiter);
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
    above.findLast(({ cells }) => cells.length === width && !cells.some(isNumber));
  const rows = filled.slice(first).filter(({ comment }) => !comment);
  return { source, names: header?.cells ?? [], delimiter, rows };
}

/** Data starts with a number, or with a label and two numbers. */
function isNumeric(cells: string[]): boolean {
  const numbers = cells.map(isNumber);
  return cells.length > 1 && (numbers[0] || numbers.filter(Boolean).length >= 2);
}

function delimiterOf(row: string): string | undefined {
  const unquoted = row.replace(/"[^"]*"/g, "");
  const spacedDecimalCommas = /\d,\d\S* +[+-]?\d+,\d/.test(unquoted);
  return [";", "\t", "|", ...(spacedDecimalCommas ? [] : [","])].find((mark) => unquoted.includes(mark));
}

function splitterFor(delimiter: string | undefined): (line: string) => string[] {
  if (!delimiter) return (line) => (line.match(/"[^"]*"|\S+(\s+[[(][^[\]()]*[\])])?/g) ?? []).map(tidy);
  const format = dsvFormat(delimiter);
  return (line) => (format.parseRows(line)[0] ?? []).map(tidy);
}

function tidy(cell: string): string {
  return cell.trim().replace(/^"(.*)"$/, "$1");
}

export function isNumber(cell: string): boolean {
  return !Number.isNaN(parseNumber(cell));
}

function parseNumber(cell: string): number {
  const plain = cell.replace(",", ".").replace(/d/i, "e").replaceAll("−", "-");
  return NUMBER.test(plain) ? Number(plain) : Number.NaN;
}

const plainName = (name: string): string => name.toLowerCase().replace(/[[(].*[\])]$|[^\p{L}\p{N}]/gu, "");

/** The columns with this name; failing that, those that differ in a unit in brackets; or in case and punctuation too. */
export function matchingColumns({ names }: Table, name: string): number[] {
  const withoutUnit = (text: string): string => text.replace(/[[(].*[\])]$/, "").trim();
  const matches = [String, withoutUnit, plainName].map((simplify) =>
    names.flatMap((other, column) =>
      simplify(other.normalize()) === simplify(name.normalize()) ? [column] : [],
    ),
  );
  return matches.find(({ length }) => length > 0) ?? [];
}

/** The first of `names` that heads a column, whatever the case, the punctuation or a unit in brackets; or -1. */
export function findColumn(table: Table, names: readonly string[]): number {
  for (const simplify of [String, plainName]) {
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
