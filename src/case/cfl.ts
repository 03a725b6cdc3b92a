import type { Mesh } from "../mesh/mesh.ts";
import { SHAPES, type ShapeName } from "../mesh/shapes.ts";

/** The largest CFL number at which SSP-RK3 damps noise in a gas at rest. Pyramids go with hexahedra. */
export const MAX_CFL: Record<ShapeName, number> = {
  tri: 0.8,
  quad: 0.7,
  tet: 0.6,
  hex: 0.45,
  prism: 0.5,
  pyramid: 0.45,
};

export function maxCfl({ cellShapes }: Mesh): number {
  return Math.min(
    ...SHAPES.filter((_, shape) => cellShapes.includes(shape)).map(({ name }) => MAX_CFL[name]),
  );
}
