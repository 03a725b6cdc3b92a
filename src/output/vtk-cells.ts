import { SHAPES, type ShapeName } from "../mesh/shapes.ts";

export interface VtkCell {
  type: number;
  /** Our corner at each of VTK's. Each order is its own inverse, so it also serves for reading. */
  order: readonly number[];
}

const BY_NAME: Record<ShapeName, VtkCell> = {
  tri: { type: 5, order: [0, 1, 2] },
  quad: { type: 9, order: [0, 1, 2, 3] },
  tet: { type: 10, order: [0, 1, 2, 3] },
  hex: { type: 12, order: [0, 1, 2, 3, 4, 5, 6, 7] },
  // The normal of a wedge's first triangle points out of the cell in VTK, and into it in Gmsh.
  prism: { type: 13, order: [0, 2, 1, 3, 5, 4] },
  pyramid: { type: 14, order: [0, 1, 2, 3, 4] },
};

/** Indexed like `SHAPES`. */
export const VTK_CELLS: readonly VtkCell[] = SHAPES.map((shape) => BY_NAME[shape.name]);
