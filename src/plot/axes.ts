import { format } from "d3-format";
import { scaleLinear, scaleLog } from "d3-scale";
import type { Range } from "../common/algebra.ts";
import { type Box, type Context, drawText, widestText } from "./canvas.ts";

export interface Tick {
  /** From 0 at the axis's low end to 1 at its high end. */
  fraction: number;
  label: string;
}

export interface Axis {
  name: string;
  ticks: Tick[];
}

/** About `count` ticks at round values, with as many digits as tell them apart. */
export function ticksOf(range: Range, count: number, logarithmic = false): Tick[] {
  const scale = logarithmic ? scaleLog().domain(range) : scaleLinear().domain(range);
  const wanted = Math.max(3, Math.min(9, Math.round(count)));
  let values = scale.ticks(wanted);
  if (logarithmic) {
    const decades = Math.log10(range[1] / range[0]);
    const leading = decades >= 3 ? /^1e/ : decades >= 1 ? /^[125]e/ : /./;
    values = values.filter((value) => leading.test(format("~e")(value)));
  }
  const largest = Math.max(...values.map(Math.abs));
  const exponential = largest >= 1e8 || largest < 1e-3 || (logarithmic && (range[0] < 1e-3 || largest > 1e4));
  const label = format(exponential ? ".13~e" : ".14~r");
  return values.map((value) => ({
    fraction: scale(value),
    label: value === 0 ? "0" : label(value).replace("e+0", "").replace("e+", "e").replace("e-", "e−"),
  }));
}

/** Ticks for a horizontal axis, thinned until their labels do not touch. */
export function horizontalTicks(
  context: Context,
  range: Range,
  width: number,
  fontSize: number,
  logarithmic = false,
): Tick[] {
  const ticks = ticksOf(range, width / (5 * fontSize), logarithmic);
  if (ticks.length < 2) return ticks;
  const spacing = (ticks[1].fraction - ticks[0].fraction) * width;
  const stride = Math.ceil((labelWidth(context, ticks) + fontSize) / spacing);
  return ticks.filter((_, index) => index % stride === 0);
}

export function labelWidth(context: Context, ticks: readonly Tick[]): number {
  return widestText(
    context,
    ticks.map((tick) => tick.label),
  );
}

/** The room that `drawVerticalAxis` needs beside its box. */
export function verticalAxisWidth(context: Context, ticks: readonly Tick[], fontSize: number): number {
  return labelWidth(context, ticks) + Math.round(2.8 * fontSize);
}

export function drawFrame(context: Context, { left, top, width, height }: Box): void {
  const rule = context.lineWidth;
  context.strokeRect(left - rule / 2, top - rule / 2, width + rule, height + rule);
}

export function drawHorizontalAxis(context: Context, box: Box, axis: Axis, fontSize: number): void {
  const bottom = box.top + box.height;
  const rule = context.lineWidth;
  for (const { fraction, label } of axis.ticks) {
    const x = Math.round(box.left - rule + fraction * (box.width + rule));
    context.fillRect(x, bottom, rule, Math.round(0.4 * fontSize));
    drawText(context, label, x + (rule >> 1), bottom + 1.15 * fontSize);
  }
  drawText(context, axis.name, box.left + box.width / 2, bottom + 2.4 * fontSize, { room: box.width });
}

export function drawVerticalAxis(
  context: Context,
  box: Box,
  axis: Axis,
  fontSize: number,
  side: "left" | "right" = "left",
): void {
  const [edge, outward] = side === "left" ? [box.left, -1] : [box.left + box.width, 1];
  const rule = context.lineWidth;
  const length = Math.round(0.4 * fontSize);
  for (const { fraction, label } of axis.ticks) {
    const y = Math.round(box.top + box.height - fraction * (box.height + rule));
    context.fillRect(outward < 0 ? edge - length : edge, y, length, rule);
    drawText(context, label, edge + outward * 0.65 * fontSize, y + (rule >> 1), {
      align: outward < 0 ? "right" : "left",
    });
  }
  const x = edge + outward * (labelWidth(context, axis.ticks) + 1.7 * fontSize);
  const style = { upright: axis.name.length > 1, room: box.height + 4 * fontSize };
  drawText(context, axis.name, x, box.top + box.height / 2, style);
}
