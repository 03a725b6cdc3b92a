import type { Mesh } from "../mesh.ts";
import { SHAPES } from "../shapes.ts";
import type { CurvedFaces } from "./cell-blend.ts";
import { latticeOf } from "./lattice.ts";

export const isCurvedCell = ({ curves }: Mesh, cell: number): boolean => curves?.cells[cell] === 1;

export const isCurvedSide = ({ curves }: Mesh, side: number): boolean =>
  curves !== undefined && curves.sideStarts[side] >= 0;

export function sideOffsets(mesh: Mesh, side: number, cornerCount: number): Float64Array | undefined {
  if (!mesh.curves || !isCurvedSide(mesh, side)) return undefined;
  const { degree, sideStarts, offsets } = mesh.curves;
  const length = latticeOf(cornerCount, degree).positions.length * mesh.dimension;
  return offsets.subarray(sideStarts[side], sideStarts[side] + length);
}

export function curvedFaces(mesh: Mesh, cell: number): CurvedFaces | undefined {
  if (!mesh.curves?.cells[cell]) return undefined;
  const offsets = SHAPES[mesh.cellShapes[cell]].faces.map((corners, face) =>
    sideOffsets(mesh, mesh.cellSideStart[cell] + face, corners.length),
  );
  return { degree: mesh.curves.degree, offsets };
}

/**
 * Cells of one *kind* share a plan and kernels. It is the index of their shape, but curved simplices come after all
 * shapes: they need a basis each, which would cost the straight ones memory and time.
 */
export const KIND_COUNT = 2 * SHAPES.length;

function cellKind(mesh: Mesh, cell: number): number {
  const shapeIndex = mesh.cellShapes[cell];
  const isApart = isCurvedCell(mesh, cell) && SHAPES[shapeIndex].corners.length === mesh.dimension + 1;
  return isApart ? shapeIndex + SHAPES.length : shapeIndex;
}

export const cellKinds = (mesh: Mesh): Uint8Array =>
  mesh.curves ? mesh.cellShapes.map((_, cell) => cellKind(mesh, cell)) : mesh.cellShapes;
