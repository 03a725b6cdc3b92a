import { scaleLinear } from "d3-scale";
import { type Range, rangeOf } from "../common/algebra.ts";
import {
  type Axis,
  drawFrame,
  drawHorizontalAxis,
  drawVerticalAxis,
  horizontalTicks,
  ticksOf,
  verticalAxisWidth,
} from "./axes.ts";
import {
  type Box,
  type Canvas,
  type Context,
  drawText,
  fontSizeFor,
  makeBlank,
  useFont,
  widestText,
  withinBox,
} from "./canvas.ts";
import { type Curve, type CurveStyle, curveStyles, drawCurve, drawKey } from "./curves.ts";
import { unionOf, widened } from "./ranges.ts";

/** Charts over the same horizontal axis. Each has the same curves, in the same order. */
export interface ChartFigure {
  title?: string;
  xName: string;
  charts: { name: string; curves: Curve[] }[];
  /** By default, the extent of the curves that are not references. */
  x?: Range;
  y?: Range;
  logarithmic?: boolean;
  columns?: number;
  width: number;
}

/** What all of a figure's charts have in common. */
interface Shared {
  figure: ChartFigure;
  x: Range;
  styles: CurveStyle[];
  fontSize: number;
}

export function drawChartFigure(canvas: Canvas, figure: ChartFigure): void {
  const { context } = canvas;
  const { charts, width, logarithmic = false } = figure;
  const { curves } = charts[0];
  const fontSize = fontSizeFor(1.15 * width);
  useFont(canvas, fontSize);
  const columns = Math.min(charts.length, figure.columns ?? (charts.length === 3 ? 3 : 2));
  const cellWidth = Math.floor(width / columns);
  const cellHeight = Math.round(cellWidth * (columns > 1 ? 0.7 : 0.52)) + 2 * fontSize;
  const legend = layOutLegend(
    context,
    curves,
    Math.round((figure.title ? 2.2 : 0.5) * fontSize),
    width,
    fontSize,
  );
  makeBlank(canvas, width, legend.bottom + Math.ceil(charts.length / columns) * cellHeight, fontSize);
  const own = curves.filter((curve) => curve.kind !== "reference");
  const x = figure.x ?? roundedOut(widened(unionOf(own.map((curve) => rangeOf(curve.x)))));
  const ranges = charts.map((chart) => figure.y ?? valueRange(chart.curves, x, logarithmic));
  const ticks = ranges.map((range) => ticksOf(range, cellHeight / (4 * fontSize), logarithmic));
  const margin = Math.max(...ticks.map((list) => verticalAxisWidth(context, list, fontSize)));
  const size = {
    width: Math.max(fontSize, cellWidth - margin - 2 * fontSize),
    height: Math.max(fontSize, cellHeight - Math.round(3.6 * fontSize)),
  };
  const shared = { figure, x, fontSize, styles: curveStyles(curves, x, size.width, fontSize) };
  charts.forEach((chart, index) => {
    const left = (index % columns) * cellWidth + margin;
    const top = legend.bottom + Math.floor(index / columns) * cellHeight;
    drawChart(context, { left, top, ...size }, { ...chart, y: ranges[index], ticks: ticks[index] }, shared);
  });
  if (figure.title) drawText(context, figure.title, width / 2, 1.2 * fontSize, { room: width - fontSize });
  legend.places.forEach(([left, y], index) => {
    drawKey(context, shared.styles[index], [left, left + 2.2 * fontSize], y);
    drawText(context, curves[index].label, left + 2.7 * fontSize, y, {
      align: "left",
      room: width - 4 * fontSize,
    });
  });
}

function drawChart(
  context: Context,
  box: Box,
  chart: Axis & { curves: Curve[]; y: Range },
  { figure, x, styles, fontSize }: Shared,
): void {
  const place = placement(box, x, chart.y, figure.logarithmic ?? false);
  withinBox(context, box, () => {
    context.fillStyle = "#ececec";
    for (const { fraction } of chart.ticks) {
      context.fillRect(0, Math.round(box.height - fraction * (box.height + 1)), box.width, 1);
    }
    chart.curves.forEach((curve, index) => {
      drawCurve(context, curve, styles[index], place);
    });
  });
  drawFrame(context, box);
  drawHorizontalAxis(
    context,
    box,
    { name: figure.xName, ticks: horizontalTicks(context, x, box.width, fontSize) },
    fontSize,
  );
  drawVerticalAxis(context, box, chart, fontSize);
}

/** Cell centres stop just short of a domain's round ends; this reaches them. */
function roundedOut(range: Range): Range {
  return scaleLinear().domain(range).nice(25).domain() as Range;
}

/** The legend lies above the charts, where it hides no data, in centred rows. */
function layOutLegend(
  context: Context,
  curves: Curve[],
  top: number,
  width: number,
  fontSize: number,
): { places: number[][]; bottom: number } {
  const rows: number[][] = [];
  const sum = (sizes: number[]): number => sizes.reduce((total, size) => total + size, 0);
  for (const { label } of curves) {
    const size = Math.min(width, widestText(context, [label]) + 4 * fontSize);
    if (rows.length === 0 || sum(rows[rows.length - 1]) + size > width) rows.push([]);
    rows[rows.length - 1].push(size);
  }
  const pitch = Math.round(1.5 * fontSize);
  const places = rows.flatMap((sizes, row) =>
    sizes.map((_, k) => [
      (width - sum(sizes) + fontSize) / 2 + sum(sizes.slice(0, k)),
      top + (row + 0.5) * pitch,
    ]),
  );
  return { places, bottom: top + rows.length * pitch + Math.round(fontSize / 2) };
}

/** The range of the values on show, with a margin. */
function valueRange(curves: Curve[], [left, right]: Range, logarithmic: boolean): Range {
  const shown = curves.map(({ x, y }) =>
    Float64Array.from(y, (value, k) => (x[k] >= left && x[k] <= right ? value : Number.NaN)),
  );
  const [low, high] = widened(
    unionOf(shown.map((values) => rangeOf(logarithmic ? values.map(Math.log) : values))),
  );
  const padded = [low - 0.05 * (high - low), high + 0.05 * (high - low)];
  return (logarithmic ? padded.map(Math.exp) : padded) as Range;
}

function placement(box: Box, x: Range, y: Range, logarithmic: boolean): (x: number, y: number) => number[] {
  const lift = logarithmic ? Math.log : Number;
  const [bottom, top] = y.map((value) => lift(value));
  return (across, up) => [
    ((across - x[0]) / (x[1] - x[0])) * box.width,
    ((top - lift(up)) / (top - bottom)) * box.height,
  ];
}
