import { createRequire } from "node:module";
import { rgb } from "d3-color";

/** A movie's picture, in the bytes of an `ImageData`. All are of one size. */
export interface Frame {
  width: number;
  height: number;
  data: Uint8ClampedArray;
  /** All that it has, apart from greys and blended edges. */
  colours: string[];
}

/** What we use of gifenc, which has no types. */
const { GIFEncoder, nearestColorIndex } = createRequire(import.meta.url)("gifenc") as {
  GIFEncoder(): {
    writeFrame(indices: Uint8Array, width: number, height: number, options: object): void;
    finish(): void;
    bytes(): Uint8Array;
  };
  nearestColorIndex(palette: number[][], colour: number[]): number;
};

/** The last of the 256 entries marks a pixel that is as in the frame before, which makes the file far smaller. */
const UNCHANGED = 255;
const KEEP_FRAME = 1;

/** One palette serves all frames, so that a value keeps its colour. Greys fill what the figure leaves of it. */
function paletteOf(colours: string[]): number[][] {
  const own = colours.map((colour) => rgb(colour)).map(({ r, g, b }) => [r, g, b]);
  const greys = UNCHANGED - own.length;
  return [
    ...own,
    ...Array.from({ length: greys }, (_, k) => Array(3).fill(Math.round((255 * k) / (greys - 1)))),
  ];
}

export async function encodeGif(frames: AsyncIterable<Frame>, fps: number): Promise<Uint8Array> {
  const gif = GIFEncoder();
  const known = new Map<number, number>();
  let palette: number[][] | undefined;
  let before: Uint8Array | undefined;
  for await (const { width, height, data, colours } of frames) {
    palette ??= paletteOf(colours);
    const pixels = new Int32Array(data.buffer, data.byteOffset, width * height);
    const indices = new Uint8Array(pixels.length);
    for (let at = 0; at < pixels.length; at++) {
      if (!known.has(pixels[at]))
        known.set(pixels[at], nearestColorIndex(palette, [...data.subarray(4 * at, 4 * at + 3)]));
      indices[at] = known.get(pixels[at]) as number;
    }
    const changes = indices.map((index, at) => (index === before?.[at] ? UNCHANGED : index));
    const own = before
      ? { transparent: true, transparentIndex: UNCHANGED }
      : { palette: [...palette, [0, 0, 0]] };
    gif.writeFrame(changes, width, height, { ...own, delay: 1000 / fps, dispose: KEEP_FRAME });
    before = indices;
  }
  gif.finish();
  return gif.bytes();
}
