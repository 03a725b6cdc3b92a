import type { Cells } from "../../mesh/mesh.ts";
import { rangeOf, widened } from "../../plot/ranges.ts";
import { sectionOf } from "../../plot/section.ts";

/** A PNG of one value per cell, with axes and a colour bar. In 3D it shows the slice that halves z. */
export async function fieldPicture(
  mesh: Cells,
  values: ArrayLike<number>,
  { name, title }: { name: string; title: string },
): Promise<Uint8Array> {
  // The canvas is a large native library, which a run should not hold while it steps.
  const { fieldFigurePng, titleWithPlane } = await import("../../plot/field-figure.ts");
  const section = sectionOf(mesh);
  const fill = section.onPolygons(values);
  return fieldFigurePng({
    panels: [{ title: titleWithPlane(title, section), section, fill }],
    colours: { map: "viridis", range: widened(rangeOf(fill)), name },
    width: 1200,
  });
}
