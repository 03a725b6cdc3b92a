import { type Box, type Canvas, type Context, INK, paintBox, withinBox } from "./canvas.ts";
import { pixelOf } from "./colours.ts";
import { forEachContourSegment, type SegmentVisitor } from "./contours.ts";
import { forEachEdge } from "./edges.ts";
import { pixelOwners, toPixels, type Viewport } from "./raster.ts";
import type { Section } from "./section.ts";

/** One run's picture, in layers from the bottom up. Each layer is optional. */
export interface Panel {
  title: string;
  section: Section;
  /** One value per polygon, to colour it by. */
  fill?: ArrayLike<number>;
  /** Not zero for each polygon to mark in red. */
  marked?: ArrayLike<number>;
  mesh?: boolean;
  outline?: boolean;
  /** One value per point, and the levels at which to draw lines. */
  contours?: { values: Float64Array; levels: readonly number[] };
}

export const LAYER_COLOURS = { mark: "#e4402f", mesh: "#7fa6cc" };
const MARK = pixelOf(LAYER_COLOURS.mark);
const WHITE = pixelOf("white");
/** Stroking slows down more than in proportion as a path grows. */
const SEGMENTS_PER_PATH = 256;

export function drawPanel(
  canvas: Canvas,
  panel: Panel,
  view: Box & Viewport,
  style: { pixelOfValue(value: number): number; lineWidth: number },
): void {
  const { context } = canvas;
  const { section, fill, marked } = panel;
  if (fill || marked) {
    const owners = pixelOwners(section, view);
    paintBox(canvas, view, (index) => {
      const polygon = owners[index];
      if (polygon < 0) return WHITE;
      if (marked?.[polygon]) return MARK;
      return fill ? style.pixelOfValue(fill[polygon]) : WHITE;
    });
  }
  if (panel.mesh || panel.outline || panel.contours) {
    withinBox(context, view, () => {
      // Lines are drawn in pieces, whose joints would show when a vector figure is enlarged.
      if (canvas.vector) context.lineCap = "round";
      drawLines(context, panel, view, style.lineWidth);
    });
  }
}

function drawLines(context: Context, panel: Panel, view: Viewport, lineWidth: number): void {
  const { section, contours } = panel;
  const pixels = toPixels(section, view);
  const edges = (outlineOnly: boolean) => (visit: SegmentVisitor) =>
    forEachEdge(section, (a, b, outline) => {
      if (outline || !outlineOnly) visit(pixels[2 * a], pixels[2 * a + 1], pixels[2 * b], pixels[2 * b + 1]);
    });
  const stroke = (colour: string, width: number, segments: (visit: SegmentVisitor) => void): void => {
    context.strokeStyle = colour;
    context.lineWidth = width * lineWidth;
    strokeSegments(context, view, segments);
  };
  if (panel.mesh) stroke(contours && !panel.fill ? LAYER_COLOURS.mesh : INK, 0.45, edges(false));
  if (contours) {
    stroke("black", 0.9, (visit) =>
      forEachContourSegment(section, pixels, contours.values, contours.levels, visit),
    );
  }
  if (panel.outline) stroke(INK, 1, edges(true));
}

function strokeSegments(context: Context, view: Viewport, segments: (visit: SegmentVisitor) => void): void {
  let count = 0;
  context.beginPath();
  segments((x0, y0, x1, y1) => {
    if (Math.max(x0, x1) < 0 || Math.min(x0, x1) > view.width) return;
    if (Math.max(y0, y1) < 0 || Math.min(y0, y1) > view.height) return;
    context.moveTo(x0, y0);
    context.lineTo(x1, y1);
    if (++count % SEGMENTS_PER_PATH > 0) return;
    context.stroke();
    context.beginPath();
  });
  context.stroke();
}
