import { type Range, rangeOf } from "../common/algebra.ts";
import type { Cells } from "../mesh/mesh.ts";
import {
  drawFrame,
  drawHorizontalAxis,
  drawVerticalAxis,
  horizontalTicks,
  labelWidth,
  ticksOf,
  verticalAxisWidth,
} from "./axes.ts";
import { type Box, type Canvas, type Context, drawText, fontSizeFor, makeBlank, useFont } from "./canvas.ts";
import { type ColourMapName, pixelScale } from "./colours.ts";
import { drawPanel, type Panel, paintBox } from "./panel.ts";
import { boundsOf, unionOf, widened } from "./ranges.ts";
import { AXIS_NAMES, type Section, sectionOf } from "./section.ts";

/** Panels that fraction their axes and their colours. */
export interface FieldFigure {
  panels: Panel[];
  title?: string;
  /** Without a name there is no colour bar. */
  colours: { map: ColourMapName; range: Range; name?: string };
  /** By default, all of every panel. */
  window?: [Range, Range];
  columns?: number;
  /** In pixels. A tall figure comes out narrower. */
  width: number;
}

/** Sizes in pixels. `left`, `top` and `right` are the margins round the grid of panels. */
interface Layout {
  fontSize: number;
  columns: number;
  rows: number;
  panelWidth: number;
  panelHeight: number;
  gapX: number;
  gapY: number;
  left: number;
  top: number;
  right: number;
}

export function wholeWindow(sections: readonly Section[]): [Range, Range] {
  const bounds = sections.map((section) => boundsOf(section.points, 2));
  return [unionOf(bounds.map(([x]) => x)), unionOf(bounds.map(([, y]) => y))];
}

/** The title, followed for a slice by where it lies. */
export function titleWithPlane(title: string, { plane }: Section): string {
  if (!plane) return title;

  return `${title}${title && ", "}${AXIS_NAMES[plane.axis]} = ${plane.position}`;
}

/** One value per cell, with axes and a colour bar. In 3D it shows the slice that halves z. */
export function plainFigure(
  mesh: Cells,
  values: ArrayLike<number>,
  { name, title }: { name: string; title: string },
): FieldFigure {
  const section = sectionOf(mesh);
  const fill = section.onPolygons(values);
  return {
    panels: [{ title: titleWithPlane(title, section), section, fill }],
    colours: { map: "viridis", range: widened(rangeOf(fill)), name },
    width: 1200,
  };
}

export function drawFieldFigure(canvas: Canvas, figure: FieldFigure): void {
  const { context } = canvas;
  useFont(canvas, fontSizeFor(figure.width));
  const { panels, colours } = figure;
  const [x, y] = figure.window ?? wholeWindow(panels.map((panel) => panel.section));
  const layout = layOut(context, figure, x, y);
  const { fontSize, columns, rows, panelWidth: width, panelHeight: height, gapX, gapY, left, top } = layout;
  const grid = { left, top, width: columns * (width + gapX) - gapX, height: rows * (height + gapY) - gapY };
  makeBlank(canvas, left + grid.width + layout.right, top + grid.height + 3.4 * fontSize, fontSize);
  const style = {
    pixelOfValue: pixelScale(colours.map, colours.range),
    lineWidth: Math.max(1, fontSize / 17),
  };
  const [xName, yName] = panels[0].section.axes.map((axis) => AXIS_NAMES[axis]);
  const xAxis = { name: xName, ticks: horizontalTicks(context, x, width, fontSize) };
  const yAxis = { name: yName, ticks: ticksOf(y, height / (3.5 * fontSize)) };
  panels.forEach((panel, index) => {
    const [column, row] = [index % columns, Math.floor(index / columns)];
    const box = { left: left + column * (width + gapX), top: top + row * (height + gapY), width, height };
    drawPanel(context, panel, { ...box, x, y }, style);
    drawFrame(context, box);
    drawText(context, panel.title, box.left + width / 2, box.top - fontSize, { room: titleRoom(layout) });
    if (column === 0) drawVerticalAxis(context, box, yAxis, fontSize);
    if (index + columns >= panels.length) drawHorizontalAxis(context, box, xAxis, fontSize);
  });
  if (figure.title) {
    drawText(context, figure.title, left + grid.width / 2, 1.2 * fontSize, { room: grid.width + left });
  }
  if (colours.name) drawColourBar(context, grid, colours, fontSize);
}

function titleRoom({ columns, panelWidth, gapX, left, right }: Layout): number {
  return panelWidth + (columns > 1 ? gapX / 2 : 2 * Math.min(left, right));
}

/** Unless told, takes the number of columns that gives the largest panels in a landscape picture. */
function layOut(context: Context, figure: FieldFigure, x: Range, y: Range): Layout {
  const { panels, colours } = figure;
  const fontSize = fontSizeFor(figure.width);
  const aspect = (x[1] - x[0]) / (y[1] - y[0]);
  const overhang = Math.ceil(labelWidth(context, ticksOf(x, 9)) / 2);
  const bar = colours.name
    ? 2 * fontSize + verticalAxisWidth(context, ticksOf(colours.range, 9), fontSize)
    : 0;
  const margins = {
    left: Math.max(overhang, verticalAxisWidth(context, ticksOf(y, 9), fontSize)),
    right: Math.max(bar, overhang + fontSize),
    top: Math.round((figure.title ? 3.9 : 2.3) * fontSize),
    gapX: 2 * overhang + fontSize,
    gapY: Math.round(2.4 * fontSize),
  };
  const withColumns = (columns: number, tallest: number): Layout => {
    const rows = Math.ceil(panels.length / columns);
    const roomX = (figure.width - margins.left - margins.right - (columns - 1) * margins.gapX) / columns;
    const roomY = (tallest * figure.width - (rows - 1) * margins.gapY) / rows;
    const width = Math.min(roomX, roomY * aspect);
    // A domain as thin as a line is stretched until it can be seen.
    const [panelWidth, panelHeight] = [width, width / aspect].map((size) =>
      Math.max(fontSize, Math.floor(size)),
    );
    return { ...margins, fontSize, columns, rows, panelWidth, panelHeight };
  };
  if (figure.columns) return withColumns(Math.min(figure.columns, panels.length), 2);
  const merit = ({ panelWidth, rows, columns }: Layout): number => panelWidth / (rows * columns) ** 2;
  return panels
    .map((_, index) => withColumns(index + 1, 0.7))
    .reduce((best, layout) => (merit(layout) > merit(best) ? layout : best));
}

function drawColourBar(context: Context, grid: Box, colours: FieldFigure["colours"], fontSize: number): void {
  const { map, range, name = "" } = colours;
  const height = Math.min(32 * fontSize, Math.max(grid.height, 4 * fontSize));
  const top = grid.top + Math.round((grid.height - height) / 2);
  const box = { left: grid.left + grid.width + fontSize, top, width: fontSize, height };
  const pixelOfFraction = pixelScale(map, [0, 1]);
  paintBox(context, box, (index) => pixelOfFraction(1 - (Math.floor(index / box.width) + 0.5) / height));
  drawFrame(context, box);
  drawVerticalAxis(context, box, { name, ticks: ticksOf(range, height / (3 * fontSize)) }, fontSize, "right");
}
