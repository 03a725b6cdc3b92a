import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import Papa from "papaparse";
import { columnValues, parseTable, requireColumn, type Table } from "../../common/table.ts";
import type { HistoryColumns } from "../../plot/runs/run.ts";
import { readFailure, readTextFile } from "../files/text-file.ts";

/** The `wanted` columns of a history, or all. Only they are kept, since with many probes the file is very wide. */
export async function readHistory(file: string, wanted?: readonly string[]): Promise<HistoryColumns> {
  const chosenIn = (table: Table): number[] =>
    wanted?.map((name) => requireColumn(table, [name])) ?? [...table.names.keys()];
  const own = await readAsWritten(file, chosenIn).catch((error: unknown) => {
    throw readFailure(file, error);
  });
  if (own) return own;
  const table = parseTable(await readTextFile(file), file);
  const chosen = chosenIn(table);
  return {
    file,
    names: chosen.map((column) => table.names[column]),
    columns: chosen.map((column) => columnValues(table, column)),
  };
}

/** Undefined if the file is not as a run writes it, as after a spreadsheet has saved it. */
async function readAsWritten(
  file: string,
  chosenIn: (table: Table) => number[],
): Promise<HistoryColumns | undefined> {
  const input = createReadStream(file);
  let [names, chosen, columns]: [string[], number[], number[][]] = [[], [], []];
  let isCutShort = false;
  try {
    for await (const line of createInterface({ input, crlfDelay: Infinity })) {
      if (names.length === 0) {
        if (!line.startsWith("step,")) return undefined;
        [names] = Papa.parse<string[]>(line, { delimiter: "," }).data;
        chosen = chosenIn({ source: file, names, rows: [], decimalMark: "." });
        columns = chosen.map(() => []);
        continue;
      }
      const cells = line.split(",");
      if (isCutShort || cells.length > names.length) return undefined;
      // A run may be in the middle of writing its last row.
      isCutShort = cells.length < names.length;
      if (isCutShort) continue;
      for (const [index, column] of chosen.entries()) {
        const value = Number(cells[column] || Number.NaN);
        if (Number.isNaN(value) && cells[column] !== "NaN") return undefined;
        columns[index].push(value);
      }
    }
  } finally {
    input.destroy();
  }
  return columns[0]?.length > 0 ? { file, names: chosen.map((column) => names[column]), columns } : undefined;
}
