import { createRequire } from "node:module";
import { encode } from "fast-png";

/** The package has no types, and Node cannot import it by name. */
const { quantize, nearestColorIndex } = createRequire(import.meta.url)("gifenc") as {
  quantize(rgba: Uint8Array, mostColours: number): number[][];
  nearestColorIndex(palette: number[][], colour: number[]): number;
};

const PALETTE_SIZE = 256;
/** The quantiser sees 5 or 6 bits a channel, which would merge a colour map's shades. So the commonest stay exact. */
const EXACT_COLOURS = 160;

const channels = (pixel: number): number[] => [pixel & 255, (pixel >> 8) & 255, (pixel >> 16) & 255];

/** An opaque image as a PNG with a palette, which takes about a third of the bytes of full colour. */
export function encodePng({
  width,
  height,
  data: bytes,
}: {
  width: number;
  height: number;
  data: Uint8ClampedArray;
}): Uint8Array {
  const pixels = new Int32Array(bytes.buffer, bytes.byteOffset, width * height);
  const counts = new Map<number, number>();
  for (const pixel of pixels) counts.set(pixel, (counts.get(pixel) ?? 0) + 1);
  const palette = choosePalette(counts);
  const entries = new Map(
    Array.from(counts.keys(), (pixel) => [pixel, nearestColorIndex(palette, channels(pixel))]),
  );
  const data = new Uint8Array(pixels.length);
  for (let index = 0; index < pixels.length; index++) data[index] = entries.get(pixels[index]) as number;
  return encode({ width, height, data, depth: 8, channels: 1, palette }, { zlib: { level: 8 } });
}

function choosePalette(counts: Map<number, number>): number[][] {
  if (counts.size <= PALETTE_SIZE) return Array.from(counts.keys(), channels);
  const byUse = [...counts].sort(([, first], [, second]) => second - first);
  const rest = Int32Array.from(
    byUse.slice(EXACT_COLOURS).flatMap(([pixel, count]) => Array(count).fill(pixel)),
  );
  return [
    ...byUse.slice(0, EXACT_COLOURS).map(([pixel]) => channels(pixel)),
    ...quantize(new Uint8Array(rest.buffer), PALETTE_SIZE - EXACT_COLOURS),
  ];
}
