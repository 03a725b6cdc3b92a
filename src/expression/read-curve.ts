import { InputError } from "../common/errors.ts";
import { formatCount } from "../common/format.ts";
import { quote, suggest } from "../common/suggest.ts";
import { decodeText } from "../common/text-encoding.ts";
import { isNumber, matchingColumns, parseTable, type Table } from "../common/text-table.ts";
import type { Curve } from "./expression.ts";
import { numberReader } from "./table-numbers.ts";

export const MAX_TABLE_BYTES = 32_000_000;
const MAX_LINES = 500_000;
const MAX_LINE_LENGTH = 5_000;

/** The rows of a table file, as a spreadsheet or a script saves it. `source` is what messages call it. */
export function readRows(bytes: Uint8Array, source: string): Table {
  const head = String.fromCharCode(...bytes.subarray(0, 4));
  if (head === "PK\x03\x04" || head === "\xd0\xcf\x11\xe0")
    throw new InputError(`${source} is a workbook or an archive, not text. Save the sheet as CSV.`);
  // Counted before decoding, which takes the lines one at a time.
  for (const lineEnd of [0x0a, 0x0d]) {
    if (bytes.reduce((count, byte) => count + Number(byte === lineEnd), 0) > MAX_LINES)
      throw new InputError(`${source} has over ${formatCount(MAX_LINES)} lines, the limit. Thin it out.`);
  }
  const text = decodeText(bytes);
  const long = text.split("\n").findIndex((line) => line.length > MAX_LINE_LENGTH);
  if (long >= 0) {
    throw new InputError(
      `${source}, line ${long + 1}: it has over ${formatCount(MAX_LINE_LENGTH)} characters, the limit. ` +
        "Give each row of the table a line.",
    );
  }
  const table = parseTable(text, source);
  checkShape(table);
  return table;
}

const widthOf = (cells: string[]): number => cells.findLastIndex(Boolean) + 1;

function checkShape({ source, names, rows, delimiter }: Table): void {
  // A first row with a bad cell would pass for a header.
  if (names.some(isNumber) || /^[-+−]?[.,]?\d/.test(names[0] ?? "")) {
    throw new InputError(
      `${source}: the line ${quote(names.join(delimiter ?? " "))} is neither a header nor a row of numbers. ` +
        "Mend or remove it.",
    );
  }
  const width = names.length > 0 ? names.length : rows[0].cells.length;
  const odd = rows.find(({ cells }) => widthOf(cells) > width || (!names.length && cells.length < width));
  if (!odd) return;
  throw new InputError(
    `${source}, line ${odd.line}: it has ${widthOf(odd.cells)} values, and the ${names.length > 0 ? "header" : "first row"} ` +
      `${width}. If numbers hold commas, put semicolons between the columns.`,
  );
}

function columnNamed(table: Table, name: string): number {
  const { source, names } = table;
  const matches = matchingColumns(table, name);
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) {
    const choices = matches.map((column) => quote(names[column])).join(" or ");
    throw new InputError(`${source}: the column ${quote(name)} could be ${choices}. Give each its own name.`);
  }
  const remedy = names.length > 0 ? suggest(name, names, "Columns") : "Add a line that names the columns.";
  throw new InputError(`${source} has no column ${quote(name)}. ${remedy}`);
}

/** The first column, against the one with this name or else the second. */
export function curveOf(table: Table, name?: string): Curve {
  // A sheet's table need not start in its first column.
  const first = table.rows[0].cells.findIndex(Boolean);
  if (first > 0 && table.names[first - 1]) {
    throw new InputError(
      `${table.source}, line ${table.rows[0].line}: its first column is empty. Fill it in.`,
    );
  }
  if (name === undefined && table.names[first] === "") {
    throw new InputError(
      `${table.source}: the first column has no name, and may only number the rows. Name it, or remove it.`,
    );
  }
  const isInUse = (index: number): boolean =>
    Boolean(table.names[index] || table.rows.some(({ cells }) => cells[index]));
  const second = table.rows[0].cells.findIndex((_, index) => index > first && isInUse(index));
  const column = name === undefined ? Math.max(second, first + 1) : columnNamed(table, name);
  // Columns may be sampled at different rows.
  const rows = table.rows.filter(({ cells }) => cells[column] || widthOf(cells) < 2);
  if (rows.length === 0)
    throw new InputError(`${table.source}: column ${column + 1} is empty. Name another.`);
  const numberIn = numberReader(table);
  const [xs, ys] = [first, column].map((index) =>
    Float64Array.from(rows, ({ cells, line }) => numberIn(cells[index] ?? "", line)),
  );
  const sense = xs[xs.length - 1] < xs[0] ? -1 : 1;
  const turn = xs.findIndex((x, row) => sense * (x - xs[row - 1]) < 0 || x === xs[row - 2]);
  if (turn >= 0) {
    throw new InputError(
      `${table.source}, line ${rows[turn].line}: the first column goes from ${xs[turn - 1]} to ${xs[turn]}. ` +
        "Sort the rows by it, and give no value of it more than twice.",
    );
  }
  return sense > 0 ? { xs, ys } : { xs: xs.reverse(), ys: ys.reverse() };
}
