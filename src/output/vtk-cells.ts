import { SHAPES, type ShapeName } from "../mesh/shapes.ts";

export interface VtkCell {
  type: number;
  /** Our corner at each of VTK's. */
  order: readonly number[];
}

const BY_NAME: Record<ShapeName, VtkCell> = {
  tri: { type: 5, order: [0, 1, 2] },
  quad: { type: 9, order: [0, 1, 2, 3] },
  tet: { type: 10, order: [0, 1, 2, 3] },
  hex: { type: 12, order: [0, 1, 2, 3, 4, 5, 6, 7] },
  // VTK 9.7 mirrored the order of a wedge's points, and its reader takes no notice of a file's version, so either order has
  // a negative volume somewhere. All releases agree on a hexahedron with one face collapsed.
  prism: { type: 12, order: [0, 1, 2, 2, 3, 4, 5, 5] },
  pyramid: { type: 14, order: [0, 1, 2, 3, 4] },
};

/** Indexed like `SHAPES`. */
export const VTK_CELLS: readonly VtkCell[] = SHAPES.map((shape) => BY_NAME[shape.name]);

/** How snapshots held a prism before that. They still open. */
export const VTK_WEDGE: VtkCell = { type: 13, order: [0, 2, 1, 3, 5, 4] };
