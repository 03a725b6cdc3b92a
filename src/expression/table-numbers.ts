import { InputError } from "../common/errors.ts";
import { quote } from "../common/suggest.ts";
import type { Table } from "../common/text-table.ts";

type Mark = "." | ",";

/** By the decimal mark. The other mark, a space or an apostrophe may set thousands apart. */
const NUMBERS: Record<Mark, RegExp> = {
  ".": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[,'’\s]\d{3})+)(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i,
  ",": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[.'’\s]\d{3})+)(?:,\d*)?|,\d+)(?:[ed][+-]?\d+)?$/i,
};

const withPlainSign = (cell: string): string => cell.replace(/[−–]/g, "-");

function fault({ source }: Table, line: number, cause: string): InputError {
  return new InputError(`${source}, line ${line}: ${cause}`);
}

/** A cell such as 101,325 is a number with either mark, so the other cells must tell which the file uses. */
function decimalMark(table: Table): Mark {
  let settled: Mark | undefined;
  let doubtful: { line: number; cell: string } | undefined;
  for (const { line, cells } of table.rows) {
    for (const cell of cells) {
      if (!/[.,]/.test(cell)) continue;
      const [fitsPoint, fitsComma] = Object.values(NUMBERS).map((form) => form.test(withPlainSign(cell)));
      if (fitsPoint !== fitsComma) settled ??= fitsPoint ? "." : ",";
      // Semicolons come from the countries that write a thousand as 1.000.
      else if (fitsPoint && (cell.includes(",") || table.delimiter === ";")) doubtful ??= { line, cell };
      if (settled) return settled;
    }
  }
  if (!doubtful) return ".";
  const { line, cell } = doubtful;
  throw fault(
    table,
    line,
    `${quote(cell)} may mean ${cell.replace(",", ".")} or ${cell.replace(/[.,]/, "")}. ` +
      "Save the numbers with no mark between thousands, and decimals with a fourth digit.",
  );
}

/** Returns what reads a cell of this table as a finite number, or refuses it. */
export function numberReader(table: Table): (cell: string, line: number) => number {
  const mark = decimalMark(table);
  const other = mark === "." ? "," : ".";
  return (cell, line) => {
    if (cell === "") throw fault(table, line, "a value is missing. Fill it in, or remove the line.");
    const text = withPlainSign(cell);
    if (NUMBERS[mark].test(text)) {
      const plain = text.replaceAll(other, "").replace(/['’\s]/g, "");
      const value = Number(plain.replace(",", ".").replace(/d/i, "e"));
      if (Number.isFinite(value)) return value;
    } else if (NUMBERS[other].test(text)) {
      throw fault(
        table,
        line,
        `${quote(cell)} has the decimal mark "${other}", and an earlier number "${mark}". Use one throughout.`,
      );
    }
    throw fault(table, line, `${quote(cell)} is not a finite number. Give a plain one, or remove the line.`);
  };
}
