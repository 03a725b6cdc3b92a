import { createRequire } from "node:module";
import { createCanvas, GlobalFonts, type SKRSContext2D } from "@napi-rs/canvas";

export type Context = SKRSContext2D;

/** A rectangle of the picture, in whole pixels. */
export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export const INK = "#1a1a1a";
const FONT_FAMILY = "teno-labels";

// A font of our own gives the same labels everywhere, also on machines that have none.
GlobalFonts.registerFromPath(
  createRequire(import.meta.url).resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf"),
  FONT_FAMILY,
);

/** The size of labels, in pixels, in a picture of the given width. Margins are multiples of it. */
export function fontSizeFor(width: number): number {
  return Math.max(11, Math.round(width / 70));
}

export function blankCanvas(width: number, height: number, fontSize: number): Context {
  const context = createCanvas(Math.ceil(width), Math.ceil(height)).getContext("2d");
  context.fillStyle = "white";
  context.fillRect(0, 0, context.canvas.width, context.canvas.height);
  context.fillStyle = INK;
  context.strokeStyle = INK;
  context.font = `${fontSize}px ${FONT_FAMILY}`;
  context.textBaseline = "middle";
  return context;
}

export function widestText(texts: readonly string[], fontSize: number): number {
  const context = blankCanvas(1, 1, fontSize);
  return Math.ceil(Math.max(0, ...texts.map((text) => context.measureText(printable(text)).width)));
}

export interface TextStyle {
  align?: "left" | "center" | "right";
  /** Reads upward. */
  upright?: boolean;
  /** Longer text is set smaller, so that it fits. */
  room?: number;
}

export function drawText(context: Context, text: string, x: number, y: number, style: TextStyle = {}): void {
  const line = printable(text);
  const shrink = Math.min(1, (style.room ?? Infinity) / context.measureText(line).width);
  context.save();
  context.translate(Math.round(x), Math.round(y));
  if (style.upright) context.rotate(-Math.PI / 2);
  context.scale(shrink, shrink);
  context.textAlign = style.align ?? "center";
  context.fillText(line, 0, 0);
  context.restore();
}

function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}

/** Runs `draw` with its origin at the box's corner; nothing shows outside the box. */
export function withinBox(context: Context, box: Box, draw: () => void): void {
  context.save();
  context.translate(box.left, box.top);
  context.beginPath();
  context.rect(0, 0, box.width, box.height);
  context.clip();
  draw();
  context.restore();
}
