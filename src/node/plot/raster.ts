import { createRequire } from "node:module";
import { createCanvas, GlobalFonts, type Canvas as Raster, type SKRSContext2D } from "@napi-rs/canvas";
import type { Cells } from "../../mesh/mesh.ts";
import type { Canvas, Context } from "../../plot/canvas.ts";
import { drawFieldFigure, plainFigure } from "../../plot/field-figure.ts";

const FONT_FAMILY = "teno-labels";

// A font of our own gives the same labels everywhere, also on machines that have none.
GlobalFonts.registerFromPath(
  createRequire(import.meta.url).resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf"),
  FONT_FAMILY,
);

export type Paint = (canvas: Canvas) => void;

export function canvasOn(context: SKRSContext2D): Canvas {
  // The library declares the standard's types anew, such as Path2D, in ways that the compiler cannot match.
  return { context: context as unknown as Context, fontFamily: FONT_FAMILY };
}

export function renderRaster(paint: Paint): Raster {
  const raster = createCanvas(1, 1);
  paint(canvasOn(raster.getContext("2d")));
  return raster;
}

export const renderPng = (paint: Paint): Uint8Array => renderRaster(paint).encodeSync("png");

/** The PNG that a run leaves of its last state. */
export const fieldPicture = (
  mesh: Cells,
  values: ArrayLike<number>,
  texts: { name: string; title: string },
): Uint8Array => renderPng((canvas) => drawFieldFigure(canvas, plainFigure(mesh, values, texts)));
