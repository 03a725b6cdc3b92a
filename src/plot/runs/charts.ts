import { scaleLinear } from "d3-scale";
import { type Range, rangeOf } from "../../common/algebra.ts";
import { InputError } from "../../common/errors.ts";
import { formatNumber } from "../../common/format.ts";
import { csvRow } from "../../output/csv.ts";
import { type ChartFigure, drawChartFigure } from "../chart-figure.ts";
import { CURVE_COLOURS } from "../curves.ts";
import { clipped, showableRange, unionOf, widened } from "../ranges.ts";
import { curveErrors } from "./curve-errors.ts";
import type { Drawing, Surroundings } from "./drawing.ts";
import type { PlotRequest } from "./request.ts";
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
  request: PlotRequest,
  surroundings: Surroundings,
  data: ChartData,
): Promise<Drawing> {
  const { zoom, inset } = request;
  const logarithmic = { x: request.spectrum, y: request.log ?? request.spectrum };
  const references = await referencesOf(request, surroundings.openReference, data);
  const series = [...data.series, ...references];
  const across = zoom?.x ?? unionOf(data.series.map(({ x }) => rangeOf(x)));
  const shared = surroundings.extents;
  const x = zoom?.x ?? roundedOut(widened(shared?.[0] ?? across), logarithmic.x);
  const insetX = clipped(inset?.x, x);
  if (insetX[0] >= insetX[1])
    throw new InputError(`The inset lies off the chart, which spans ${x.join(" to ")}. Move --inset.`);
  // For each chart, the values in all of it, and then those in its inset.
  const heights = data.fields.flatMap((_, index) =>
    [x, insetX].map((within) => valuesWithin(series, index, within, logarithmic.y)),
  );
  const height = (at: number): Range => padded(shared?.[1 + at] ?? heights[at], logarithmic);
  const figure: ChartFigure = {
    title: request.title ?? data.title,
    xName: data.xName,
    charts: data.fields.map((field, index) => ({
      name: field.label,
      curves: series.map(({ label, kind, x, columns }) => ({ label, kind, x, y: columns[index] })),
      y: request.range ?? zoom?.y ?? height(2 * index),
      inset: inset && { x: insetX, y: inset.y ?? height(2 * index + 1), corner: request.insetCorner },
    })),
    x,
    logarithmic,
    columns: request.columns,
    width: request.width ?? (data.fields.length > 1 ? 1200 : 900),
    fontSize: request.fontSize,
    lineWidth: request.lineWidth,
  };
  const fields = data.fields.map(({ names }) => names[0]);
  const { errors, notices } = curveErrors(data.series, references, fields, across);
  return {
    nameParts: [...fields, data.kind],
    paint: (canvas) => drawChartFigure(canvas, figure),
    colours: CURVE_COLOURS,
    extents: [across, ...heights],
    csv:
      request.csv === undefined
        ? undefined
        : csvRow(["run", data.xName, ...fields]) + series.flatMap(csvRows).join(""),
    fields,
    sources: series.map(({ label, file, time }) => ({ label, file, time })),
    ...(references.length > 0 && { errors }),
    notices: [
      ...data.notices,
      ...series.flatMap((one) => hiddenNotices(one, across, request.log)),
      ...notices,
    ],
  };
}

/** Cell centres stop just short of a domain's round ends; this reaches them. */
function roundedOut(range: Range, logarithmic = false): Range {
  return logarithmic
    ? [range[0] / 1.1, range[1] * 1.1]
    : (scaleLinear().domain(range).nice(25).domain() as Range);
}

function valuesWithin(series: Series[], column: number, [left, right]: Range, logarithmic?: boolean): Range {
  const shown = series.map(({ x, columns }) =>
    Float64Array.from(columns[column]).filter((_, k) => x[k] >= left && x[k] <= right),
  );
  return unionOf(shown.map((values) => showableRange(values, logarithmic)));
}

/** A spectrum's empty shells hold rounding errors, which would flatten the rest. */
const SPECTRUM_DEPTH = 1e-16;

/** With a margin. */
function padded([least, greatest]: Range, logarithmic: ChartFigure["logarithmic"]): Range {
  const shown: Range = [logarithmic.x ? Math.max(least, SPECTRUM_DEPTH * greatest) : least, greatest];
  const [low, high] = widened(logarithmic.y && least <= greatest ? (shown.map(Math.log) as Range) : shown);
  const ends = [low - 0.05 * (high - low), high + 0.05 * (high - low)];
  return (logarithmic.y ? ends.map(Math.exp) : ends) as Range;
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
  request: PlotRequest,
  openReference: ReferenceOpener,
  data: ChartData,
): Promise<Series[]> {
  const series: Series[] = [];
  for (const [index, path] of (request.reference ?? []).entries()) {
    const label = request.label?.[data.series.length + index];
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
