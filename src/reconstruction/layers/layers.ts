import type { Mesh } from "../../mesh/mesh.ts";
import { SHAPES } from "../../mesh/shapes.ts";
import type { ReferenceFrame } from "../fit/reference-frame.ts";
import type { CellPlan } from "../plan.ts";
import type { StencilSearch } from "../stencils/search.ts";

/** The stretch of a cell five times as long as it is thick. */
const THIN = 2.5;
/**
 * What an even mesh stays within: a neighbour's distance out of line, in cell widths, and the ratio of the
 * greatest volume in the large stencil to the least. Simplices vary more, even on a good mesh.
 */
const EVEN = { simplex: { misalignment: 1, grading: 4 }, other: { misalignment: 0.2, grading: 2 } };
const IN_LINE = 1e-3;

/** By shape, then axis of reference space: a bit for each of two faces at right angles to it, or none. */
const END_FACES = SHAPES.map(({ corners, faces, dimension }) =>
  Array.from({ length: dimension }, (_, axis) =>
    faces.reduce(
      (bits, face, index) =>
        face.every((corner) => corners[corner][axis] === corners[face[0]][axis]) ? bits | (1 << index) : bits,
      0,
    ),
  ).map((bits) => (bits & (bits - 1) ? bits : 0)),
);

export const hasOpposite = (shapeIndex: number, face: number): boolean =>
  END_FACES[shapeIndex].some((ends) => (ends >> face) & 1);

/**
 * What a cell's layers are like, once its large stencil has been found. "even" also stands for any cell that is not
 * thin; "uneven" layers bend or grow so much that the nearest cells make a lopsided stencil.
 */
export function layering(
  mesh: Mesh,
  plan: CellPlan,
  frame: ReferenceFrame,
  { neighbourhood, entries, counts }: StencilSearch,
): "even" | "out of line" | "uneven" {
  if (frame.stretch <= THIN) return "even";
  const even = plan.faceCount === plan.dimension + 1 ? EVEN.simplex : EVEN.other;
  const volumes = Array.from(
    entries[0].subarray(0, counts[0]),
    (entry) => mesh.cellVolumes[neighbourhood.cells[entry]],
  );
  const grading = Math.max(...volumes) / Math.min(...volumes);
  const [cell] = neighbourhood.cells;
  const misalignment = frame.misalignment(cell);
  if (grading > even.grading || misalignment > even.misalignment) return "uneven";
  // A triangle in a corner has one neighbour, which lies in line however the layers bend.
  const hasOneNeighbour =
    mesh.sideTwins
      .subarray(mesh.cellSideStart[cell], mesh.cellSideStart[cell + 1])
      .filter((twin) => twin >= 0).length === 1;
  return misalignment > IN_LINE || hasOneNeighbour ? "out of line" : "even";
}

/** The axes of a cell's reference space along which it reaches from boundary to boundary, and a bit for each face there. */
export interface Flatness {
  axes: number[];
  faces: number;
}

export function flatAxes({ cellSideStart, sideTwins, cellShapes }: Mesh, cell: number): Flatness {
  let outer = 0;
  for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++)
    if (sideTwins[side] < 0) outer |= 1 << (side - cellSideStart[cell]);
  const flat: Flatness = { axes: [], faces: 0 };
  if (outer === 0) return flat;
  END_FACES[cellShapes[cell]].forEach((ends, axis) => {
    if (ends === 0 || (outer & ends) !== ends) return;
    flat.axes.push(axis);
    flat.faces |= ends;
  });
  return flat;
}

/** Up to `most` cells straight on from one, through a face and then through each opposite face. */
function columnFrom(mesh: Mesh, first: number, most: number): { cells: number[]; isCut: boolean } {
  const { cellSideStart, sideTwins, sideCells, cellShapes } = mesh;
  const cells: number[] = [];
  for (let side = first; cells.length < most; ) {
    if (sideTwins[side] < 0) return { cells, isCut: true };
    const cell = sideCells[sideTwins[side]];
    const entry = 1 << (sideTwins[side] - cellSideStart[cell]);
    const ends = END_FACES[cellShapes[cell]].find((bits) => bits & entry);
    if (!ends) break;
    cells.push(cell);
    side = cellSideStart[cell] + Math.log2(ends - entry);
  }
  return { cells, isCut: false };
}

/**
 * Whether a stencil beside a boundary has fewer layers than a fit of this degree needs, though the mesh has more.
 * Between straight layers that fit is singular. Curved ones let it pass, but it then takes waves along the wall for
 * its highest term across it, and they grow.
 */
export function lacksLayers(mesh: Mesh, cell: number, members: Int32Array, degree: number): boolean {
  return END_FACES[mesh.cellShapes[cell]].some((ends) => {
    if (ends === 0) return false;
    const low = ends & -ends;
    const [a, b] = [low, ends - low].map((bit) =>
      columnFrom(mesh, mesh.cellSideStart[cell] + Math.log2(bit), degree),
    );
    if (!a.isCut && !b.isCut) return false;
    const column = [...a.cells, ...b.cells];
    return column.length >= degree && column.filter((each) => members.includes(each)).length < degree;
  });
}
