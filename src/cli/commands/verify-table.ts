import { formatCount } from "../../common/format.ts";
import { schemeName } from "../../scheme/options.ts";
import { formatError, type Row } from "../../verify/judge.ts";
import { STUDIES } from "../../verify/studies.ts";

/** Rows are printed as they come, so the widths are fixed. */
const WIDTHS = [7, 8, 5, 8, 5];
const HEADER = ["cells", "Linf", "order", "L2", "order"];

export const rowName = ({ scheme, order }: Pick<Row, "scheme" | "order">): string =>
  schemeName({ type: scheme, order });
export const edge = ({ h }: Pick<Row, "h">): string => `1/${Math.round(1 / h)}`;

/** Lays out a row in fixed widths: the first `labels` texts to the left, the figures to the right. */
export const columns =
  (widths: number[], labels: number) =>
  (texts: string[]): string =>
    texts.map((text, i) => (i < labels ? text.padEnd(widths[i]) : text.padStart(widths[i]))).join("  ");

const formatOrder = (order: number | null): string => order?.toFixed(2) ?? "-";

function figures({ cells, linf, linfOrder, l2, l2Order }: NonNullable<Row["paper"]>): string[] {
  return [
    formatCount(cells),
    formatError(linf),
    formatOrder(linfOrder),
    formatError(l2),
    formatOrder(l2Order),
  ];
}

function line([scheme, h, ...ours]: string[], paper: string[] | undefined): string {
  const aligned = (texts: string[]): string => texts.map((text, i) => text.padStart(WIDTHS[i])).join("  ");
  return `${scheme.padEnd(8)} ${h.padEnd(5)} ${aligned(ours)}${paper ? `  | ${aligned(paper)}` : ""}`;
}

export function describeRow(row: Row): string {
  return `${row.study}, ${rowName(row)} on ${row.shape} of h = ${edge(row)}`;
}

/** A row's line, after a heading if it starts a table. */
export function rowText(row: Row, previous: Row | undefined): string {
  const { title, paper } = STUDIES[row.study];
  const startsTable = previous?.study !== row.study || previous.shape !== row.shape;
  const lines = previous && (startsTable || previous.order !== row.order) ? [""] : [];
  if (startsTable) {
    lines.push(
      `${row.study} on ${row.shape}: ${title}${paper ? "; the paper's figures are on the right" : ""}`,
    );
    lines.push(line(["scheme", "h", ...HEADER], paper && HEADER));
  }
  const mark = row.failures.length > 0 ? "  FAILED" : row.atFloor ? "  at the floor" : "";
  lines.push(
    line([rowName(row), edge(row), ...figures(row)], row.paper ? figures(row.paper) : undefined) + mark,
  );
  if (row.fittedL2Order !== null)
    lines.push(line([rowName(row), "fit", "", "", "", "", formatOrder(row.fittedL2Order)], undefined));
  return `${lines.join("\n")}\n`;
}
