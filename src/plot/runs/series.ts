import { namesOf, QUANTITY_NAMES } from "../../analysis/quantities.ts";
import { columnValues, findColumn, requireColumn, type Table } from "../../common/table.ts";
import type { Curve } from "../curves.ts";
import type { Source } from "./plot-options.ts";

/** One run's or reference's numbers: positions, and a column of values for each chart. */
export interface Series extends Source {
  kind: Curve["kind"];
  x: ArrayLike<number>;
  columns: ArrayLike<number>[];
}

const POSITION_ALIASES: Record<string, string[]> = {
  radius: ["r"],
  distance: ["s"],
  time: ["t"],
  wavenumber: ["k"],
};

/**
 * The curves of a reference file: one, or one per label of its `run` column. `fields` holds each chart's
 * possible headers. Positions are in the column `xName`, else in the first.
 */
export function referenceSeries(
  { table, name }: { table: Table; name: string },
  xName: string,
  fields: string[][],
  label?: string,
): Series[] {
  const runColumn = findColumn(table, ["run"]);
  const named = findColumn(table, [xName, ...(POSITION_ALIASES[xName] ?? [])]);
  const xColumn = named >= 0 ? named : Number(runColumn === 0);
  const columns =
    fields.length === 1 && isPlainPair(table)
      ? [1 - xColumn]
      : fields.map((names) => requireColumn(table, names));
  const runs = [...new Set(table.rows.map(({ cells }) => cells[runColumn]))];
  return runs.map((run) => {
    const part = { ...table, rows: table.rows.filter(({ cells }) => cells[runColumn] === run) };
    return {
      label: (runs.length > 1 ? run : label) ?? name,
      file: table.source,
      kind: "reference",
      x: columnValues(part, xColumn),
      columns: columns.map((column) => columnValues(part, column)),
    };
  });
}

/** Two columns need no header, so long as it does not name some field. */
function isPlainPair(table: Table): boolean {
  const width = table.rows[0].cells.findLastIndex(Boolean) + 1;
  return width === 2 && findColumn(table, QUANTITY_NAMES.flatMap(namesOf)) < 0;
}
