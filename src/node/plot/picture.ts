import type { Cells } from "../../mesh/mesh.ts";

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
