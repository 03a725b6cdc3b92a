import { encode } from "fast-png";
import type { Context } from "./canvas.ts";

const PALETTE_SIZE = 256;

/** The canvas as a PNG with a palette, which takes about a third of the bytes of full colour. */
export function encodePng(context: Context): Uint8Array {
  const { width, height } = context.canvas;
  const { data: bytes } = context.getImageData(0, 0, width, height);
  const pixels = new Int32Array(bytes.buffer, bytes.byteOffset, width * height);
  const counts = new Map<number, number>();
  for (const pixel of pixels) counts.set(pixel, (counts.get(pixel) ?? 0) + 1);
  const { palette, entries } = choosePalette(counts);
  const data = new Uint8Array(pixels.length);
  for (let index = 0; index < pixels.length; index++) data[index] = entries.get(pixels[index]) as number;
  return encode({ width, height, data, depth: 8, channels: 1, palette }, { zlib: { level: 8 } });
}

/** Adds, one at a time, the colour that the palette so far serves worst, weighed by how much it is used. */
function choosePalette(counts: Map<number, number>): { palette: number[][]; entries: Map<number, number> } {
  const pixels = [...counts.keys()];
  const colours = pixels.map((pixel) => [pixel & 255, (pixel >> 8) & 255, (pixel >> 16) & 255]);
  const weights = [...counts.values()];
  const errors = pixels.map(() => 3 * 256 ** 2);
  const nearest = pixels.map(() => 0);
  const palette: number[][] = [];
  for (let worst = 0; palette.length < Math.min(PALETTE_SIZE, pixels.length); ) {
    const [red, green, blue] = colours[worst];
    colours.forEach((colour, index) => {
      const error = (colour[0] - red) ** 2 + (colour[1] - green) ** 2 + (colour[2] - blue) ** 2;
      if (error < errors[index]) [errors[index], nearest[index]] = [error, palette.length];
    });
    palette.push(colours[worst]);
    errors.forEach((error, index) => {
      if (error * weights[index] > errors[worst] * weights[worst]) worst = index;
    });
  }
  return { palette, entries: new Map(pixels.map((pixel, index) => [pixel, nearest[index]])) };
}
