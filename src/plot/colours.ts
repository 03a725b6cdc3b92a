import { rgb } from "d3-color";
import {
  interpolateCividis,
  interpolateInferno,
  interpolateRdBu,
  interpolateTurbo,
  interpolateViridis,
} from "d3-scale-chromatic";
import type { Range } from "../common/algebra.ts";

const grey = (level: number): string => rgb(255 * level, 255 * level, 255 * level).formatRgb();

/** Each takes a fraction of the range to a CSS colour. */
export const COLOUR_MAPS = {
  viridis: interpolateViridis,
  inferno: interpolateInferno,
  cividis: interpolateCividis,
  turbo: interpolateTurbo,
  "blue-red": (fraction: number): string => interpolateRdBu(1 - fraction),
  grey: (fraction: number): string => grey(1 - fraction),
};

export type ColourMapName = keyof typeof COLOUR_MAPS;

/** Shade is 1 − exp(−contrast · gradient / greatest gradient), so that weak waves show beside shocks. */
export const SCHLIEREN_CONTRAST = 15;

/** Leaves room in a GIF's palette for text and lines. Odd, so that mid-range is no border. */
const SHADES = 201;

/** A CSS colour as one opaque pixel of an `ImageData`. */
export function pixelOf(colour: string): number {
  const { r, g, b } = rgb(colour);
  return r | (g << 8) | (b << 16) | (255 << 24);
}

/** For a value that is no number. */
export const MISSING = "magenta";

export const shadesOf = (map: ColourMapName): string[] =>
  Array.from({ length: SHADES }, (_, shade) => COLOUR_MAPS[map](shade / (SHADES - 1)));

/** Takes a value to its pixel. Values beyond the range get the colour of its ends. */
export function pixelScale(map: ColourMapName, range: Range, logarithmic = false): (value: number) => number {
  const lift = logarithmic ? (value: number): number => Math.log(Math.max(value, 0)) : Number;
  const [low, high] = range.map((end) => lift(end));
  const shades = Int32Array.from(shadesOf(map), pixelOf);
  const missing = pixelOf(MISSING);
  return (value) =>
    shades[Math.round(Math.min(1, Math.max(0, (lift(value) - low) / (high - low))) * (SHADES - 1))] ??
    missing;
}

/** The shade, from 0 to 1, of a gradient that is this fraction of the greatest. */
export const schlierenShade = (fraction: number): number => 1 - Math.exp(-SCHLIEREN_CONTRAST * fraction);
