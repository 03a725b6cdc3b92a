import type { Range } from "../common/algebra.ts";
import type { Section } from "./section.ts";

/** The part of a section that fills a picture of `width` by `height` pixels. */
export interface Viewport {
  x: Range;
  y: Range;
  width: number;
  height: number;
}

/** A section's points in pixels, from the viewport's top left corner. */
export function toPixels({ points }: Section, { x, y, width, height }: Viewport): Float64Array {
  return points.map((value, index) =>
    index % 2 === 0 ? ((value - x[0]) / (x[1] - x[0])) * width : ((y[1] - value) / (y[1] - y[0])) * height,
  );
}

/**
 * The polygon under the centre of each pixel, or -1. A canvas would blend each polygon's rim with the
 * background and leave seams; here neighbours compute a shared edge alike, so each pixel has one owner.
 */
export function pixelOwners(section: Section, viewport: Viewport): Int32Array {
  const { polygonStart, polygonPoints } = section;
  const { width, height } = viewport;
  const pixels = toPixels(section, viewport);
  const owners = new Int32Array(width * height).fill(-1);
  const crossings = new Float64Array(12);
  for (let polygon = 0; polygon + 1 < polygonStart.length; polygon++) {
    const [first, end] = [polygonStart[polygon], polygonStart[polygon + 1]];
    let top = Infinity;
    let bottom = -Infinity;
    for (let corner = first; corner < end; corner++) {
      top = Math.min(top, pixels[2 * polygonPoints[corner] + 1]);
      bottom = Math.max(bottom, pixels[2 * polygonPoints[corner] + 1]);
    }
    for (let row = firstPixelFrom(top, height); row < firstPixelFrom(bottom, height); row++) {
      let count = 0;
      for (let corner = first, previous = end - 1; corner < end; previous = corner++) {
        const x = edgeCrossing(pixels, polygonPoints[previous], polygonPoints[corner], row + 0.5);
        if (!Number.isNaN(x)) insertSorted(crossings, count++, x);
      }
      for (let span = 0; span < count; span += 2) {
        const stop = firstPixelFrom(crossings[span + 1], width);
        for (let column = firstPixelFrom(crossings[span], width); column < stop; column++) {
          owners[row * width + column] = polygon;
        }
      }
    }
  }
  return owners;
}

function firstPixelFrom(position: number, count: number): number {
  return Math.min(count, Math.max(0, Math.ceil(position - 0.5)));
}

/** Where an edge meets the line at height `y`, or NaN; the same bits whichever way the edge runs. */
function edgeCrossing(pixels: Float64Array, from: number, to: number, y: number): number {
  const a = 2 * Math.min(from, to);
  const b = 2 * Math.max(from, to);
  if (pixels[a + 1] > y === pixels[b + 1] > y) return Number.NaN;
  return pixels[a] + ((y - pixels[a + 1]) / (pixels[b + 1] - pixels[a + 1])) * (pixels[b] - pixels[a]);
}

function insertSorted(values: Float64Array, count: number, value: number): void {
  let index = count;
  for (; index > 0 && values[index - 1] > value; index--) values[index] = values[index - 1];
  values[index] = value;
}
