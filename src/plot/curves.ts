import { rgb } from "d3-color";
import type { Range } from "../common/algebra.ts";
import type { Context } from "./canvas.ts";

export interface Curve {
  label: string;
  /** `cells` are marked one by one where there is room; `scatter` has no line; a `reference` is black. */
  kind: "line" | "cells" | "scatter" | "reference";
  /** A point with a NaN breaks the line. */
  x: ArrayLike<number>;
  y: ArrayLike<number>;
}

export interface CurveStyle {
  colour: string;
  /** Zero for no line. */
  lineWidth: number;
  dashes: number[];
  marker?: { corners: number; radius: number };
}

/** Colours that readers with colour blindness can tell apart, after Okabe and Ito. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#777777"];
/** Those, and their blends with white at the edges of lines. */
export const CURVE_COLOURS = COLOURS.flatMap((colour) => {
  const { r, g, b } = rgb(colour);
  return [1, 0.8, 0.6, 0.4, 0.2].map((ink) =>
    rgb(255 + ink * (r - 255), 255 + ink * (g - 255), 255 + ink * (b - 255)).formatRgb(),
  );
});
const DASHES = [[], [6, 2], [2, 2], [8, 2, 2, 2], [4, 4]];
const MARKER_CORNERS = [16, 4, 3, 5];
/** Stroking slows down more than in proportion as a path grows. */
const POINTS_PER_PATH = 2000;

/** Curves differ in dashes or markers as well as colour, so that one shows through another. `scale` is a thin line's width. */
export function curveStyles(
  curves: readonly Curve[],
  [left, right]: Range,
  width: number,
  scale: number,
): CurveStyle[] {
  const shown = ({ x }: Curve): number =>
    Float64Array.from(x).filter((at) => at >= left && at <= right).length;
  const roomy = curves.every((curve) => curve.kind !== "cells" || shown(curve) < width / (3 * scale));
  return curves.map(({ kind }, position) => {
    const index = curves.slice(0, position).filter((other) => other.kind === kind).length;
    const colour = COLOURS[index % COLOURS.length];
    const dashes = DASHES[index % DASHES.length].map((length) => 1.4 * scale * length);
    if (kind === "reference") return { colour: "black", lineWidth: scale, dashes };
    if (kind === "scatter")
      return { colour, lineWidth: 0, dashes: [], marker: { corners: 4, radius: 0.7 * scale } };
    if (kind === "line" || !roomy) return { colour, lineWidth: 1.5 * scale, dashes };
    const marker = { corners: MARKER_CORNERS[index % MARKER_CORNERS.length], radius: 2.4 * scale };
    return { colour, lineWidth: 0.7 * scale, dashes: [], marker };
  });
}

/** `place` takes a point of the curve to pixels. */
export function drawCurve(
  context: Context,
  { x, y }: Pick<Curve, "x" | "y">,
  style: CurveStyle,
  place: (x: number, y: number) => number[],
): void {
  const stretches: number[][][] = [[]];
  const taken = new Set<number>();
  for (let index = 0; index < x.length; index++) {
    const point = place(x[index], y[index]);
    if (!point.every(Number.isFinite)) stretches.push([]);
    else if (style.lineWidth > 0 || isNew(taken, point)) stretches[stretches.length - 1].push(point);
  }
  context.save();
  context.strokeStyle = style.colour;
  context.lineJoin = "round";
  for (const points of stretches) {
    if (style.lineWidth > 0) strokeLine(context, points, style);
    // A lone point has no line to show it.
    const marker =
      style.marker ?? (points.length === 1 ? { corners: 16, radius: style.lineWidth } : undefined);
    if (marker) for (const point of points) strokeMarker(context, point, marker);
  }
  context.restore();
}

/** A sample of a style, for a legend. */
export function drawKey(context: Context, style: CurveStyle, [left, right]: Range, y: number): void {
  const inPixels = (across: number, down: number): number[] => [across, down];
  if (style.lineWidth > 0)
    drawCurve(context, { x: [left, right], y: [y, y] }, { ...style, marker: undefined }, inPixels);
  if (!style.marker) return;
  const marker = { ...style.marker, radius: Math.max(style.marker.radius, (right - left) / 12) };
  drawCurve(context, { x: [(left + right) / 2], y: [y] }, { ...style, marker }, inPixels);
}

/** Of a million cells, few fall on pixels of their own. */
function isNew(taken: Set<number>, [x, y]: number[]): boolean {
  const before = taken.size;
  return taken.add(Math.round(y) * 2 ** 16 + Math.round(x)).size > before;
}

function strokeLine(context: Context, points: number[][], { lineWidth, dashes }: CurveStyle): void {
  context.lineWidth = lineWidth;
  context.setLineDash(dashes);
  for (let first = 0; first + 1 < points.length; first += POINTS_PER_PATH) {
    context.beginPath();
    context.moveTo(points[first][0], points[first][1]);
    for (const [x, y] of points.slice(first + 1, first + POINTS_PER_PATH + 1)) context.lineTo(x, y);
    context.stroke();
  }
}

function strokeMarker(
  context: Context,
  [x, y]: number[],
  { corners, radius }: NonNullable<CurveStyle["marker"]>,
): void {
  // Fewer corners need a longer reach to look as large.
  const reach = radius * (1 + 2.5 / corners ** 2);
  context.lineWidth = Math.max(1, radius / 3);
  context.setLineDash([]);
  context.beginPath();
  for (let corner = 0; corner < corners; corner++) {
    const angle = (2 * Math.PI * corner) / corners;
    context.lineTo(x + reach * Math.sin(angle), y - reach * Math.cos(angle));
  }
  context.closePath();
  context.stroke();
}
