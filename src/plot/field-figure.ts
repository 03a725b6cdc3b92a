import { type Range, rangeOf } from "../common/algebra.ts";
import { InputError } from "../common/errors.ts";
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
import {
  type Box,
  type Canvas,
  type Context,
  drawText,
  makeBlank,
  paintBox,
  pixelSizes,
  type Sizes,
  useFont,
} from "./canvas.ts";
import { type ColourMapName, pixelScale } from "./colours.ts";
import { boxBetween, type Corner, drawInset, placeInset } from "./inset.ts";
import { drawPanel, type Panel } from "./panel.ts";
import { boundsOf, unionOf, widened } from "./ranges.ts";
import type { Viewport } from "./raster.ts";
import { AXIS_NAMES, type Section, sectionOf } from "./section.ts";

/** Panels that share their axes and their colours. */
export interface FieldFigure extends Sizes {
  panels: Panel[];
  title?: string;
  /** Without a name there is no colour bar. */
  colours: { map: ColourMapName; range: Range; name?: string; logarithmic?: boolean };
  /** By default, all of every panel. */
  window?: [Range, Range];
  /** A part of the window, which each panel shows again. */
  inset?: { x: Range; y: Range; corner?: Corner };
  columns?: number;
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
  const sizes = pixelSizes(canvas, figure, { font: 70, line: 17 });
  useFont(canvas, sizes.fontSize);
  const { panels, colours } = figure;
  const [x, y] = figure.window ?? wholeWindow(panels.map((panel) => panel.section));
  const layout = layOut(canvas.context, { ...figure, ...sizes }, x, y);
  const { fontSize, columns, rows, panelWidth: width, panelHeight: height, gapX, gapY, left, top } = layout;
  const grid = { left, top, width: columns * (width + gapX) - gapX, height: rows * (height + gapY) - gapY };
  const context = makeBlank(
    canvas,
    left + grid.width + layout.right,
    top + grid.height + 3.4 * fontSize,
    sizes,
  );
  const style = {
    pixelOfValue: pixelScale(colours.map, colours.range, colours.logarithmic),
    lineWidth: sizes.lineWidth,
  };
  const [xName, yName] = panels[0].section.axes.map((axis) => AXIS_NAMES[axis]);
  const xAxis = { name: xName, ticks: horizontalTicks(context, x, width, fontSize) };
  const yAxis = { name: yName, ticks: ticksOf(y, height / (3.5 * fontSize)) };
  panels.forEach((panel, index) => {
    const [column, row] = [index % columns, Math.floor(index / columns)];
    const box = { left: left + column * (width + gapX), top: top + row * (height + gapY), width, height };
    drawPanel(canvas, panel, { ...box, x, y }, style);
    if (figure.inset) {
      const { part, view } = insetIn({ ...box, x, y }, figure.inset, fontSize);
      drawInset(context, box, part, view, () => drawPanel(canvas, panel, view, style));
    }
    drawFrame(context, box);
    drawText(context, panel.title, box.left + width / 2, box.top - fontSize, { room: titleRoom(layout) });
    if (column === 0) drawVerticalAxis(context, box, yAxis, fontSize);
    if (index + columns >= panels.length) drawHorizontalAxis(context, box, xAxis, fontSize);
  });
  if (figure.title) {
    drawText(context, figure.title, left + grid.width / 2, 1.2 * fontSize, { room: grid.width + left });
  }
  if (colours.name) drawColourBar(canvas, grid, colours, fontSize);
}

function insetIn(
  panel: Box & Viewport,
  { x, y, corner }: NonNullable<FieldFigure["inset"]>,
  fontSize: number,
): { part: Box; view: Box & Viewport } {
  const place = (across: number, up: number): number[] => [
    ((across - panel.x[0]) / (panel.x[1] - panel.x[0])) * panel.width,
    ((panel.y[1] - up) / (panel.y[1] - panel.y[0])) * panel.height,
  ];
  const part = boxBetween(panel, place(x[0], y[1]), place(x[1], y[0]));
  const aspect = (x[1] - x[0]) / (y[1] - y[0]);
  const box = placeInset(panel, part, { aspect, cover: 0.3, gap: Math.round(fontSize / 3), corner });
  if (box.width <= part.width)
    throw new InputError(
      "The inset would be no larger than the part that it shows. Give --inset a smaller part.",
    );
  return { part, view: { ...box, x, y } };
}

function titleRoom({ columns, panelWidth, gapX, left, right }: Layout): number {
  return panelWidth + (columns > 1 ? gapX / 2 : 2 * Math.min(left, right));
}

/** Unless told, takes the number of columns that gives the largest panels in a landscape picture. */
function layOut(context: Context, figure: FieldFigure & Required<Sizes>, x: Range, y: Range): Layout {
  const { panels, colours, fontSize } = figure;
  const aspect = (x[1] - x[0]) / (y[1] - y[0]);
  const overhang = Math.ceil(labelWidth(context, ticksOf(x, 9)) / 2);
  const bar = colours.name
    ? 2 * fontSize + verticalAxisWidth(context, ticksOf(colours.range, 9, colours.logarithmic), fontSize)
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

function drawColourBar(canvas: Canvas, grid: Box, colours: FieldFigure["colours"], fontSize: number): void {
  const { context } = canvas;
  const { map, range, name = "", logarithmic } = colours;
  const height = Math.min(32 * fontSize, Math.max(grid.height, 4 * fontSize));
  const top = grid.top + Math.round((grid.height - height) / 2);
  const box = { left: grid.left + grid.width + fontSize, top, width: fontSize, height };
  const pixelOfFraction = pixelScale(map, [0, 1]);
  paintBox(canvas, box, (index) => pixelOfFraction(1 - (Math.floor(index / box.width) + 0.5) / height));
  drawFrame(context, box);
  drawVerticalAxis(
    context,
    box,
    { name, ticks: ticksOf(range, height / (3 * fontSize), logarithmic) },
    fontSize,
    "right",
  );
}
