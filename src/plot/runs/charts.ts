import { type Range, rangeOf } from "../../common/algebra.ts";
import { InputError } from "../../common/errors.ts";
import { formatNumber } from "../../common/format.ts";
import { csvRow } from "../../output/csv.ts";
import { type ChartFigure, drawChartFigure } from "../chart-figure.ts";
import { unionOf } from "../ranges.ts";
import type { Drawing } from "./drawing.ts";
import type { PlotFlags } from "./flags.ts";
import { parseView } from "./options.ts";
import { defaultLabels, type ReferenceOpener, type Run } from "./run.ts";
import { referenceSeries, type Series } from "./series.ts";

/** What cuts and histories hand to the chart. */
interface ChartData {
  kind: string;
  title: string;
  xName: string;
  /** `names` are the headers that a reference file may give the field, its own name first. */
  fields: { names: string[]; label: string }[];
  series: Series[];
  notices: string[];
  /** The same numbers from another run. */
  seriesOf(run: Run, label: string): Promise<Series>;
}

export async function drawCharts(
  flags: PlotFlags,
  openReference: ReferenceOpener,
  data: ChartData,
): Promise<Drawing> {
  const view = parseView(flags);
  const y = view.range ?? view.zoom[1];
  if (flags.log && y && y[0] <= 0)
    throw new InputError("A logarithmic axis cannot reach zero. Give --log a range of positive values.");
  const series = [...data.series, ...(await referencesOf(flags, openReference, data))];
  const across = view.zoom[0] ?? unionOf(data.series.map(({ x }) => rangeOf(x)));
  const figure: ChartFigure = {
    title: flags.title ?? data.title,
    xName: data.xName,
    charts: data.fields.map((field, index) => ({
      name: field.label,
      curves: series.map(({ label, kind, x, columns }) => ({ label, kind, x, y: columns[index] })),
    })),
    x: view.zoom[0],
    y,
    logarithmic: flags.log,
    columns: view.columns,
    width: view.width ?? (data.fields.length > 1 ? 1200 : 900),
  };
  const fields = data.fields.map(({ names }) => names[0]);
  return {
    nameParts: [...fields, data.kind],
    paint: (canvas) => drawChartFigure(canvas, figure),
    csv:
      flags.csv === undefined
        ? undefined
        : csvRow(["run", data.xName, ...fields]) + series.flatMap(csvRows).join(""),
    fields,
    sources: series.map(({ label, file, time }) => ({ label, file, time })),
    notices: [...data.notices, ...series.flatMap((one) => hiddenNotices(one, across, flags.log))],
  };
}

/** A curve that is missing from the chart should not pass for one that lies under another. */
function hiddenNotices({ file, x, columns }: Series, [left, right]: Range, logarithmic = false): string[] {
  const [first, last] = rangeOf(x);
  if (last < left || first > right) {
    return [
      `${file} is off the chart: its positions run from ${formatNumber(first)} to ${formatNumber(last)}.`,
    ];
  }
  const hidden = columns
    .map((values) => rangeOf(values))
    .some(([least, greatest]) => least < 0 || greatest === 0);
  return logarithmic && hidden
    ? [`The logarithmic axis leaves out the values of ${file} that are not positive.`]
    : [];
}

async function referencesOf(
  flags: PlotFlags,
  openReference: ReferenceOpener,
  data: ChartData,
): Promise<Series[]> {
  const series: Series[] = [];
  for (const [index, path] of (flags.reference ?? []).entries()) {
    const label = flags.label?.[data.series.length + index];
    const reference = await openReference(path);
    if ("run" in reference) {
      const { run } = reference;
      series.push({
        ...(await data.seriesOf(run, label ?? `reference (${defaultLabels([run])[0]})`)),
        kind: "reference",
      });
    } else {
      series.push(
        ...referenceSeries(
          reference,
          data.xName,
          data.fields.map(({ names }) => names),
          label,
        ),
      );
    }
  }
  return series;
}

/** A break in a curve is a row with no numbers. */
function csvRows({ label, x, columns }: Series): string[] {
  return Array.from(x, (_, row) =>
    csvRow([label, ...[x, ...columns].map((values) => (Number.isNaN(values[row]) ? "" : values[row]))]),
  );
}
