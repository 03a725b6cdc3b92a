import type { Range } from "../common/algebra.ts";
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
  makeBlank,
  pixelSizes,
  type Sizes,
  useFont,
  widestText,
  withinBox,
} from "./canvas.ts";
import { type Curve, type CurveStyle, curveStyles, drawCurve, drawKey } from "./curves.ts";
import { boxBetween, type Corner, drawInset, placeInset } from "./inset.ts";

export interface Chart {
  name: string;
  curves: Curve[];
  y: Range;
  /** A part to show again, larger. */
  inset?: { x: Range; y: Range; corner?: Corner };
}

/** Charts over the same horizontal axis. Each has the same curves, in the same order. */
export interface ChartFigure extends Sizes {
  title?: string;
  xName: string;
  charts: Chart[];
  x: Range;
  logarithmic: { x?: boolean; y?: boolean };
  columns?: number;
}

/** What all of a figure's charts have in common. */
interface Shared extends Required<Sizes> {
  figure: ChartFigure;
  styles: CurveStyle[];
}

export function drawChartFigure(canvas: Canvas, figure: ChartFigure): void {
  const { charts, x, logarithmic } = figure;
  const { curves } = charts[0];
  const sizes = pixelSizes(canvas, figure, { font: 61, line: 14 });
  const { width, fontSize, lineWidth } = sizes;
  useFont(canvas, fontSize);
  const columns = Math.min(charts.length, figure.columns ?? (charts.length === 3 ? 3 : 2));
  const cellWidth = Math.floor(width / columns);
  const cellHeight = Math.round(cellWidth * (columns > 1 ? 0.7 : 0.52)) + 2 * fontSize;
  const legend = layOutLegend(
    canvas.context,
    curves,
    Math.round((figure.title ? 2.2 : 0.5) * fontSize),
    width,
    fontSize,
  );
  const context = makeBlank(
    canvas,
    width,
    legend.bottom + Math.ceil(charts.length / columns) * cellHeight,
    sizes,
  );
  const ticks = charts.map(({ y }) => ticksOf(y, cellHeight / (4 * fontSize), logarithmic.y));
  const margin = Math.max(...ticks.map((list) => verticalAxisWidth(context, list, fontSize)));
  const size = {
    width: Math.max(fontSize, cellWidth - margin - 2 * fontSize),
    height: Math.max(fontSize, cellHeight - Math.round(3.6 * fontSize)),
  };
  const shared = { figure, ...sizes, styles: curveStyles(curves, x, size.width, lineWidth) };
  charts.forEach((chart, index) => {
    const left = (index % columns) * cellWidth + margin;
    const top = legend.bottom + Math.floor(index / columns) * cellHeight;
    drawChart(context, { left, top, ...size }, { ...chart, ticks: ticks[index] }, shared);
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
  chart: Axis & Chart,
  { figure, styles, fontSize }: Shared,
): void {
  const { x, logarithmic } = figure;
  const rule = context.lineWidth;
  withinBox(context, box, () => {
    context.fillStyle = "#ececec";
    for (const { fraction } of chart.ticks) {
      context.fillRect(0, Math.round(box.height - fraction * (box.height + rule)), box.width, rule);
    }
  });
  const drawCurves = (within: Box, part: { x: Range; y: Range }): void =>
    withinBox(context, within, () => {
      const place = placement(within, part, logarithmic);
      for (const [index, curve] of chart.curves.entries()) drawCurve(context, curve, styles[index], place);
    });
  drawCurves(box, { x, y: chart.y });
  const { inset } = chart;
  if (inset) {
    const place = placement(box, { x, y: chart.y }, logarithmic);
    const part = boxBetween(box, place(inset.x[0], inset.y[1]), place(inset.x[1], inset.y[0]));
    const points = chart.curves.flatMap((curve) =>
      Array.from(curve.x, (across, k) => place(across, curve.y[k])),
    );
    const hides = ({ left, top, width, height }: Box): number =>
      points.filter(
        ([a, b]) =>
          Math.abs(box.left + a - left - width / 2) < width / 2 &&
          Math.abs(box.top + b - top - height / 2) < height / 2,
      ).length;
    const placing = {
      aspect: box.width / box.height,
      cover: 0.22,
      gap: Math.round(fontSize / 2),
      corner: inset.corner,
      hides,
    };
    const within = placeInset(box, part, placing);
    drawInset(context, box, part, within, () => drawCurves(within, inset));
  }
  drawFrame(context, box);
  const ticks = horizontalTicks(context, x, box.width, fontSize, logarithmic.x);
  drawHorizontalAxis(context, box, { name: figure.xName, ticks }, fontSize);
  drawVerticalAxis(context, box, chart, fontSize);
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

function placement(
  box: Box,
  { x, y }: { x: Range; y: Range },
  logarithmic: ChartFigure["logarithmic"],
): (x: number, y: number) => number[] {
  const [liftX, liftY] = [logarithmic.x, logarithmic.y].map((isLogarithmic) =>
    isLogarithmic ? Math.log : Number,
  );
  const [left, right, bottom, top] = [liftX(x[0]), liftX(x[1]), liftY(y[0]), liftY(y[1])];
  return (across, up) => [
    ((liftX(across) - left) / (right - left)) * box.width,
    ((top - liftY(up)) / (top - bottom)) * box.height,
  ];
}
