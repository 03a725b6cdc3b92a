/** What figures use of a 2D context. A page's canvas, an `OffscreenCanvas` and Node's raster all have it. */
export type Context = Pick<CanvasRenderingContext2D, Drawn | Styled> & {
  canvas: { width: number; height: number };
};

type Drawn =
  | keyof CanvasPath
  | keyof CanvasRect
  | keyof CanvasText
  | "beginPath"
  | "stroke"
  | "fill"
  | "clip"
  | "save"
  | "restore"
  | "translate"
  | "rotate"
  | "scale"
  | "createImageData"
  | "putImageData";
type Styled =
  | keyof CanvasPathDrawingStyles
  | "fillStyle"
  | "strokeStyle"
  | "globalAlpha"
  | "font"
  | "textAlign"
  | "textBaseline";

/** Where a figure is drawn. The figure sets its size. */
export interface Canvas {
  context: Context;
  /** For all labels, as in CSS. */
  fontFamily: string;
}

/** A rectangle of the picture, in whole pixels. */
export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export const INK = "#1a1a1a";

/** The size of labels, in pixels, in a picture of the given width. Margins are multiples of it. */
export function fontSizeFor(width: number): number {
  return Math.max(11, Math.round(width / 70));
}

/** Text is measured before the figure's size is known, so this comes first. */
export function useFont({ context, fontFamily }: Canvas, fontSize: number): void {
  context.font = `${fontSize}px ${fontFamily}`;
  context.textBaseline = "middle";
}

export function makeBlank(canvas: Canvas, width: number, height: number, fontSize: number): void {
  const { context } = canvas;
  context.canvas.width = Math.ceil(width);
  context.canvas.height = Math.ceil(height);
  context.fillStyle = "white";
  context.fillRect(0, 0, context.canvas.width, context.canvas.height);
  context.fillStyle = INK;
  context.strokeStyle = INK;
  useFont(canvas, fontSize);
}

export function widestText(context: Context, texts: readonly string[]): number {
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
