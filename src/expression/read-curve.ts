import { InputError } from "../common/errors.ts";
import { formatCount } from "../common/format.ts";
import { columnValues, parseTable, requireColumn, type Table } from "../common/table.ts";
import { decodeText } from "../common/text.ts";
import type { Curve } from "./expression.ts";

export const MAX_TABLE_BYTES = 32_000_000;
const MAX_LINES = 500_000;
const MAX_LINE_LENGTH = 5_000;

/** The rows of a table file, as a spreadsheet or a script saves it. `source` is what messages call it. */
export function readRows(bytes: Uint8Array, source: string): Table {
  const head = String.fromCharCode(...bytes.subarray(0, 4));
  if (head === "PK\x03\x04" || head === "\xd0\xcf\x11\xe0")
    throw new InputError(`${source} is a workbook or an archive, not text. Save the sheet as CSV.`);
  const text = decodeText(bytes);
  const lines = text.split("\n", MAX_LINES + 2);
  if (lines.length > MAX_LINES + 1)
    throw new InputError(`${source} has over ${formatCount(MAX_LINES)} lines, the limit. Thin it out.`);
  const long = lines.findIndex((line) => line.length > MAX_LINE_LENGTH);
  if (long >= 0) {
    throw new InputError(
      `${source}, line ${long + 1}: it has over ${formatCount(MAX_LINE_LENGTH)} characters, the limit. ` +
        "Give each row of the table a line.",
    );
  }
  return parseTable(text, source);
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
  if (table.names[first] === "") {
    throw new InputError(
      `${table.source}: the first column has no name, and may only number the rows. Name it, or remove it.`,
    );
  }
  const isInUse = (index: number): boolean =>
    Boolean(table.names[index] || table.rows.some(({ cells }) => cells[index]));
  const second = table.rows[0].cells.findIndex((_, index) => index > first && isInUse(index));
  const column = name === undefined ? Math.max(second, first + 1) : requireColumn(table, [name]);
  // Columns may be sampled at different rows.
  const rows = table.rows.filter(({ cells }) => cells[column] || !cells.slice(1).some(Boolean));
  if (rows.length === 0)
    throw new InputError(`${table.source}: column ${column + 1} is empty. Name another.`);
  const [xs, ys] = [first, column].map((index) =>
    Float64Array.from(columnValues({ ...table, rows }, index, true)),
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
