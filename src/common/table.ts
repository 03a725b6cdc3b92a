import Papa from "papaparse";
import { InputError } from "./errors.ts";
import { quote, suggest } from "./suggest.ts";

/** A table of numbers, as a spreadsheet, pandas, R or a Fortran program saves one. */
export interface Table {
  source: string;
  /** Empty if the file has no header. */
  names: string[];
  rows: Row[];
  decimalMark: Mark;
}

interface Row {
  line: number;
  cells: string[];
}

type Mark = "." | ",";

/** By the decimal mark. The other mark, a space or an apostrophe may set thousands apart. */
const NUMBERS: Record<Mark, RegExp> = {
  ".": /^[-+−–]?(?:(?:\d+|[1-9]\d{0,2}(?:[,'’\s]\d{3})+)(?:\.\d*)?|\.\d+)(?:[ed][-+−]?\d+)?$/i,
  ",": /^[-+−–]?(?:(?:\d+|[1-9]\d{0,2}(?:[.'’\s]\d{3})+)(?:,\d*)?|,\d+)(?:[ed][-+−]?\d+)?$/i,
};
const MISSING = /^([+-]?(nan|inf|infinity)|#?n\/?a)?$/i;
/** A spreadsheet's #N/A or #DIV/0! is none. */
const COMMENT = /^\s*(?!#N\/A|#[A-Z/0]+[!?])[#%!]+/;
/** Between spaces, a name keeps its unit in brackets. */
const WORD = /"[^"]*"|\S+(\s+[[(][^[\]()]*[\])])?/g;

const isNumber = (cell: string): boolean => NUMBERS["."].test(cell) || NUMBERS[","].test(cell);
const widthOf = (cells: string[]): number => cells.findLastIndex(Boolean) + 1;

export const tableFault = (source: string, line: number, cause: string): InputError =>
  new InputError(`${source}, line ${line}: ${cause}`);

/** Any other separator beats the comma, which may be a decimal mark. Undefined for spaces. */
function separatorOf(lines: string[]): string | undefined {
  const row = lines.findLast((line) => /^[\s",;|]*[-+−–]?\.?\d/.test(line)) ?? lines.at(-1) ?? "";
  const hasDecimalCommas = row
    .split(/ +/)
    .some((word, index, words) => /\d,\d/.test(word) && /^[+-]?\d+,\d/.test(words[index + 1] ?? ""));
  const separators = [";", "\t", "|", ...(hasDecimalCommas ? [] : [","])];
  return separators.find((delimiter) => Papa.parse<string[]>(row, { delimiter }).data[0]?.length > 1);
}

/** Takes comment lines, title lines, and a header that may be a comment or have a line of units below it. */
export function parseTable(text: string, source: string): Table {
  const lines = text.split("\n");
  const delimiter = separatorOf(lines.filter((line) => /\d/.test(line) && !COMMENT.test(line)));
  const split = (line: string): string[] =>
    (delimiter ? Papa.parse<string[]>(line, { delimiter }).data[0] : line.match(WORD)) ?? [];
  const filled = lines
    .map((line, index) => ({
      line: index + 1,
      cells: split(line.replace(COMMENT, "")).map((cell) => cell.trim().replace(/^"(.*)"$/, "$1")),
      isComment: COMMENT.test(line),
    }))
    .filter(({ cells }) => cells.some(Boolean));
  // Data starts with a number, or with a label and two numbers.
  const first = filled.findIndex(
    ({ cells, isComment }) =>
      !isComment && cells.length > 1 && (isNumber(cells[0]) || cells.filter(isNumber).length > 1),
  );
  if (first < 0)
    throw new InputError(
      `${source} has no rows of numbers. It needs a column of positions and one of values.`,
    );
  const rows = filled.slice(first).filter(({ isComment }) => !isComment);
  const names = namesAbove(filled.slice(0, first), rows, delimiter, source);
  const width = names.length || rows[0].cells.length;
  // Between spaces, a missing value would let the later ones slide into its column.
  const odd = rows.find(
    ({ cells }) => widthOf(cells) > width || (cells.length < width && !(names.length && delimiter)),
  );
  if (odd) {
    const remedy = delimiter
      ? "If numbers hold commas, put semicolons between the columns."
      : "Put commas between the columns.";
    throw tableFault(
      source,
      odd.line,
      `it has ${widthOf(odd.cells)} values, and the ${names.length ? "header" : "first row"} ${width}. ${remedy}`,
    );
  }
  const skipped = Number(names[0] === "" && width > 2 && numbersRows(rows));
  const kept = rows.map(({ line, cells }) => ({ line, cells: cells.slice(skipped) }));
  return {
    source,
    names: names.slice(skipped),
    rows: kept,
    decimalMark: decimalMarkOf(kept, delimiter, source),
  };
}

/** Whether the first column counts from 0, as pandas writes it, or from 1, as R does. */
const numbersRows = (rows: Row[]): boolean =>
  [0, 1].some((start) => rows.every(({ cells }, row) => cells[0] === String(start + row)));

function namesAbove(
  above: (Row & { isComment: boolean })[],
  rows: Row[],
  delimiter: string | undefined,
  source: string,
): string[] {
  const width = widthOf(rows[0].cells);
  const plain = above.filter(({ isComment }) => !isComment);
  const last = plain.at(-1);
  // R's write.table gives its row numbers no name.
  if (last?.cells.length === width - 1 && width > 2 && numbersRows(rows)) return ["", ...last.cells];
  const headers = plain.filter(({ cells }) => (delimiter ? widthOf(cells) >= width : cells.length === width));
  const header =
    headers.at(-1) ?? above.findLast(({ cells }) => cells.length === width && !cells.some(isNumber));
  if (!header) return [];
  // A first row with a bad cell would pass for a header.
  if (header.cells.some(isNumber) || /^[-+−–]?[.,]?\d/.test(header.cells[0]))
    throw tableFault(
      source,
      header.line,
      `${quote(header.cells.join(delimiter ?? " "))} is neither a header nor a row of numbers. Mend or remove it.`,
    );
  const over = headers.at(-2);
  const isUnits =
    over?.line === header.line - 1 &&
    header.cells.some((cell) => /^([[(].*|.*\/.*|-|[mk]?(m|s|Pa)|K)$/.test(cell));
  return isUnits
    ? over.cells.map((name, column) => `${name} (${header.cells[column]?.replace(/^[[(]|[\])]$/g, "")})`)
    : header.cells;
}

/** A cell such as 101,325 is a number with either mark, so the other cells must tell which the file uses. */
function decimalMarkOf(rows: Row[], delimiter: string | undefined, source: string): Mark {
  let doubt: InputError | undefined;
  for (const { line, cells } of rows) {
    for (const cell of cells.filter((each) => /[.,]/.test(each))) {
      const [fitsPoint, fitsComma] = Object.values(NUMBERS).map((form) => form.test(cell));
      if (fitsPoint !== fitsComma) return fitsPoint ? "." : ",";
      // Semicolons come from the countries that write a thousand as 1.000.
      if (!fitsPoint || !(cell.includes(",") || delimiter === ";")) continue;
      doubt ??= tableFault(
        source,
        line,
        `${quote(cell)} may mean ${cell.replace(",", ".")} or ${cell.replace(/[.,]/, "")}. ` +
          "Save the numbers with no mark between thousands, and decimals with a fourth digit.",
      );
    }
  }
  if (doubt) throw doubt;
  return ".";
}

/** A column's numbers. Where one is missing it gives NaN, unless all are `needed`. */
export function columnValues({ source, rows, decimalMark }: Table, column: number, needed = false): number[] {
  const other = decimalMark === "." ? "," : ".";
  return rows.map(({ line, cells }) => {
    const cell = cells[column] ?? "";
    const plain = cell
      .replaceAll(other, "")
      .replace(/['’\s]/g, "")
      .replace(",", ".")
      .replace(/d/i, "e")
      .replace(/[−–]/g, "-");
    if (NUMBERS[decimalMark].test(cell) && Number.isFinite(Number(plain))) return Number(plain);
    if (!needed && MISSING.test(cell)) return Number.NaN;
    if (cell === "") throw tableFault(source, line, "a value is missing. Fill it in, or remove the line.");
    if (NUMBERS[other].test(cell) && !NUMBERS[decimalMark].test(cell))
      throw tableFault(
        source,
        line,
        `${quote(cell)} has the decimal mark "${other}", and an earlier number "${decimalMark}". Use one throughout.`,
      );
    throw tableFault(
      source,
      line,
      `${quote(cell)} is not a finite number. Give a plain one, or remove the line.`,
    );
  });
}

const withoutUnit = (name: string): string => name.replace(/[[(].*[\])]$/, "").trim();
const plainName = (name: string): string =>
  withoutUnit(name)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");

/** The column with one of these names; failing that, one that differs by a unit in brackets, or in case and punctuation too; or -1. */
export function findColumn(table: Table, wanted: readonly string[]): number {
  for (const simplify of [String, withoutUnit, plainName]) {
    for (const name of wanted) {
      const matches = [...table.names.keys()].filter(
        (column) => simplify(table.names[column].normalize()) === simplify(name.normalize()),
      );
      const choices = matches.map((column) => quote(table.names[column])).join(" or ");
      if (matches.length > 1)
        throw new InputError(
          `${table.source}: the column ${quote(name)} could be ${choices}. Give each its own name.`,
        );
      // T is not t.
      if (matches.length === 1 && (name.length > 1 || simplify !== plainName || !/^t$/i.test(name)))
        return matches[0];
    }
  }
  return -1;
}

export function requireColumn(table: Table, wanted: readonly string[]): number {
  const column = findColumn(table, wanted);
  if (column >= 0) return column;
  const remedy =
    table.names.length > 0
      ? suggest(wanted[0], table.names, "Columns")
      : "Add a line that gives each column one name, without spaces.";
  throw new InputError(`${table.source} has no column ${quote(wanted[0])}. ${remedy}`);
}
