import { createRequire } from "node:module";
import { createCanvas, GlobalFonts } from "@napi-rs/canvas";
import type { Cells } from "../../mesh/mesh.ts";
import type { Canvas, Context } from "../../plot/canvas.ts";
import { encodePng } from "./png.ts";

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
  return encodePng(context.getImageData(0, 0, context.canvas.width, context.canvas.height));
}

/** The PNG that a run leaves of its last state. */
export async function fieldPicture(
  mesh: Cells,
  values: ArrayLike<number>,
  texts: { name: string; title: string },
): Promise<Uint8Array> {
  // The canvas is a large native library, which a run should not hold while it steps.
  const { renderPng } = await import("./raster.ts");
  const { drawFieldFigure, plainFigure } = await import("../../plot/field-figure.ts");
  return renderPng((canvas) => drawFieldFigure(canvas, plainFigure(mesh, values, texts)));
}
