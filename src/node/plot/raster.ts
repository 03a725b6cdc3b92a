import { createRequire } from "node:module";
import { createCanvas, GlobalFonts } from "@napi-rs/canvas";
import type { Cells } from "../../mesh/mesh.ts";
import type { Canvas, Context } from "../../plot/canvas.ts";
import { drawFieldFigure, plainFigure } from "../../plot/field-figure.ts";

const FONT_FAMILY = "teno-labels";

// A font of our own gives the same labels everywhere, also on machines that have none.
GlobalFonts.registerFromPath(
  createRequire(import.meta.url).resolve("dejavu-fonts-ttf/ttf/DejaVuSans.ttf"),
  FONT_FAMILY,
);

export function renderPng(paint: (canvas: Canvas) => void): Uint8Array {
  const context = createCanvas(1, 1).getContext("2d");
  // The library declares the standard's types anew, such as Path2D, in ways that the compiler cannot match.
  paint({ context: context as unknown as Context, fontFamily: FONT_FAMILY });
  return context.canvas.encodeSync("png");
}

/** The PNG that a run leaves of its last state. */
export const fieldPicture = (
  mesh: Cells,
  values: ArrayLike<number>,
  texts: { name: string; title: string },
): Uint8Array => renderPng((canvas) => drawFieldFigure(canvas, plainFigure(mesh, values, texts)));
