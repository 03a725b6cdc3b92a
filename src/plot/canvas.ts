/** What figures use of a 2D context. A page's canvas, an `OffscreenCanvas` and Node's raster all have it. */
export type Context = Pick<CanvasRenderingContext2D, Drawn | Styled> & {
  measureText(text: string): { width: number };
};

// biome-ignore format: grouped by kind
type Drawn =
  | "beginPath" | "moveTo" | "lineTo" | "rect" | "closePath" | "stroke" | "clip"
  | "fillRect" | "strokeRect" | "fillText"
  | "save" | "restore" | "translate" | "rotate" | "scale" | "setLineDash";
// biome-ignore format: grouped by kind
type Styled =
  | "fillStyle" | "strokeStyle" | "lineWidth" | "lineJoin" | "lineCap"
  | "font" | "textAlign" | "textBaseline";

/** Where a figure is drawn. The figure sets its size. */
export interface Canvas {
  /** That of a real canvas, unless there is `vector`. */
  context: Context;
  /** For all labels, as in CSS. */
  fontFamily: string;
  vector?: VectorSurface;
}

/** A page of SVG or PDF. Figures are laid out in whole pixels here too, which are those of its images. */
export interface VectorSurface {
  pixelsPerPoint: number;
  /** Its context takes the place of the canvas's, which until then only measures text. */
  openPage(width: number, height: number): Context;
  /** The box's pixels, by rows, as an `ImageData` holds them. */
  drawImage(box: Box, pixels: Int32Array): void;
}

/** As the user gave them: in pixels, or on a vector surface in points. */
export interface Sizes {
  /** A tall figure comes out narrower. */
  width: number;
  fontSize?: number;
  lineWidth?: number;
}

/** A rectangle of the picture, in whole pixels. */
export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export const INK = "#1a1a1a";

/** The sizes in pixels. Margins are multiples of the font's, which follows the width unless it is given. */
export function pixelSizes(
  { vector }: Canvas,
  sizes: Sizes,
  ratios: { font: number; line: number },
): Required<Sizes> {
  const { width, fontSize = Math.max(11, Math.round(width / ratios.font)) } = sizes;
  const { lineWidth = Math.max(0.8, fontSize / ratios.line) } = sizes;
  const scale = vector?.pixelsPerPoint ?? 1;
  return { width: scale * width, fontSize: Math.round(scale * fontSize), lineWidth: scale * lineWidth };
}

/** Text is measured before the figure's size is known, so this comes first. */
export function useFont({ context, fontFamily }: Canvas, fontSize: number): void {
  context.font = `${fontSize}px ${fontFamily}`;
  context.textBaseline = "middle";
}

/** Returns the context to draw with. Its `lineWidth` is that of frames and ticks, in whole pixels so that they are sharp. */
export function makeBlank(
  canvas: Canvas,
  width: number,
  height: number,
  { fontSize, lineWidth }: Required<Sizes>,
): Context {
  const size = { width: Math.ceil(width), height: Math.ceil(height) };
  if (canvas.vector) canvas.context = canvas.vector.openPage(size.width, size.height);
  else Object.assign((canvas.context as CanvasRenderingContext2D).canvas, size);
  const { context } = canvas;
  context.fillStyle = "white";
  context.fillRect(0, 0, size.width, size.height);
  context.fillStyle = INK;
  context.strokeStyle = INK;
  context.lineWidth = Math.max(1, Math.round(lineWidth));
  useFont(canvas, fontSize);
  return context;
}

export function paintBox({ context, vector }: Canvas, box: Box, pixelAt: (index: number) => number): void {
  const pixels = new Int32Array(box.width * box.height);
  for (let index = 0; index < pixels.length; index++) pixels[index] = pixelAt(index);
  if (vector) vector.drawImage(box, pixels);
  else putPixels(context as CanvasRenderingContext2D, box, pixels);
}

export function putPixels(context: CanvasImageData, box: Box, pixels: Int32Array): void {
  const image = context.createImageData(box.width, box.height);
  image.data.set(new Uint8Array(pixels.buffer));
  context.putImageData(image, box.left, box.top);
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
