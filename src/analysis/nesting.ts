import type { Mesh } from "../mesh/mesh.ts";

/** Of a cell's volume, and of its diameter. Quadrature measures a curved cell and its parts a little differently. */
const VOLUME_TOLERANCE = 1e-3;
const CORNER_TOLERANCE = 1e-6;

export interface Measured {
  mesh: Mesh;
  volumes: Float64Array;
}

/**
 * `mesh.refine` lists the parts of each cell together, and in the cells' order. If the fine mesh is such a splitting,
 * coarse cell c is made of the fine ones from `starts[c]` up to `starts[c + 1]`: they have its volume and its corners.
 * Cutting cells by their corners would miss this where sides are curved or warped.
 */
export function childStarts(coarse: Measured, fine: Measured): Int32Array | undefined {
  const starts = new Int32Array(coarse.mesh.cellCount + 1);
  let child = 0;
  for (let cell = 0; cell < coarse.mesh.cellCount; cell++) {
    let filled = 0;
    while (filled < 1 - VOLUME_TOLERANCE && child < fine.mesh.cellCount)
      filled += fine.volumes[child++] / coarse.volumes[cell];
    // The least of very many parts may lie within the tolerance.
    while (filled + fine.volumes[child] / coarse.volumes[cell] / 2 < 1)
      filled += fine.volumes[child++] / coarse.volumes[cell];
    starts[cell + 1] = child;
    if (
      Math.abs(filled - 1) > VOLUME_TOLERANCE ||
      !hasCorners(coarse.mesh, cell, fine.mesh, starts[cell], child)
    )
      return undefined;
  }
  return child === fine.mesh.cellCount ? starts : undefined;
}

function hasCorners(coarse: Mesh, cell: number, fine: Mesh, first: number, end: number): boolean {
  const { dimension } = coarse;
  const tolerance = CORNER_TOLERANCE * coarse.cellDiameters[cell];
  const candidates = fine.cellNodes.subarray(fine.cellNodeStart[first], fine.cellNodeStart[end]);
  const coincide = (corner: number, node: number): boolean => {
    for (let axis = 0; axis < dimension; axis++)
      if (Math.abs(coarse.nodes[dimension * corner + axis] - fine.nodes[dimension * node + axis]) > tolerance)
        return false;
    return true;
  };
  return coarse.cellNodes
    .subarray(coarse.cellNodeStart[cell], coarse.cellNodeStart[cell + 1])
    .every((corner) => candidates.some((node) => coincide(corner, node)));
}
