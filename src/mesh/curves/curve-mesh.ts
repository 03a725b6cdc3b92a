import { formatCount, formatPoint } from "../../common/format.ts";
import { CellQuadrature } from "../geometry/cell-quadrature.ts";
import { localCorners, sideAreaVector } from "../geometry/geometry.ts";
import type { Displacement, Mesh } from "../mesh.ts";
import { sharedArray, sharedCopy } from "../shared-array.ts";
import type { CurvedFaces } from "./cell-blend.ts";
import { faceOffsets, sagOf } from "./displacement.ts";
import { DisplacementTable } from "./displacement-table.ts";
import { addWeighted } from "./lattice.ts";

/** A cell is tangled if it keeps less of its straight volume than this, or more of it than that is inside out. */
const MIN_VOLUME = 0.2;
const MAX_FOLDED = 0.01;
/** In diameters. A cell that bends further is too slender for any fit to follow it. */
const MAX_BEND = 25;
/** Up to degree 6 in 3D, the rule for a volume is exact. Beyond that, what it misses is far below rounding. */
const HIGHEST_RULE = 15;

interface CurvedCell extends CurvedFaces {
  volume: number;
  /** Relative to the first node. */
  centroid: Float64Array;
}

/** Gives a connected mesh its `curves`, and the curved cells their volumes. A cell that would tangle stays straight. */
export function curveMesh(mesh: Mesh, displacements: Displacement[]): void {
  const degree = displacements.reduce((most, displacement) => Math.max(most, displacement.degree), 0);
  const { cells, tangled } = shapeCells(mesh, new DisplacementTable(mesh, displacements), degree);
  if (tangled.length > 0) mesh.notices.push(tangledNotice(mesh, tangled));
  if (cells.size > 0) store(mesh, cells, degree);
}

/** The same for a mesh whose curved cells are known, and sound. */
export function curveCells(mesh: Mesh, curved: Map<number, CurvedFaces>): void {
  const [first] = curved.values();
  if (!first) return;
  const quadrature = volumeRule(mesh, first.degree);
  const cells = new Map([...curved].map(([cell, faces]) => [cell, measured(mesh, cell, faces, quadrature)]));
  store(mesh, cells, first.degree);
}

const volumeRule = ({ dimension }: Mesh, degree: number): CellQuadrature =>
  new CellQuadrature(dimension, Math.min(dimension * (degree - 1) + 1, HIGHEST_RULE));

const corners = new Float64Array(24);

/** It leaves the rule on the cell. */
function measured(mesh: Mesh, cell: number, faces: CurvedFaces, quadrature: CellQuadrature): CurvedCell {
  localCorners(mesh, cell, corners);
  const volume = quadrature.placeOnCorners(mesh.cellShapes[cell], corners, faces);
  const { weights, points, count } = quadrature;
  const centroid = new Float64Array(mesh.dimension);
  addWeighted(weights.subarray(0, count), points.subarray(0, count * mesh.dimension), centroid);
  return { ...faces, volume, centroid };
}

function shapeCells(
  mesh: Mesh,
  table: DisplacementTable,
  degree: number,
): { cells: Map<number, CurvedCell>; tangled: number[] } {
  const { dimension, cellSideStart } = mesh;
  const quadrature = volumeRule(mesh, degree);
  const cells = new Map<number, CurvedCell & { displacementCount: number }>();
  const tangled: number[] = [];
  const shape = (cell: number): void => {
    const first = cellSideStart[cell];
    const bySide = Array.from({ length: cellSideStart[cell + 1] - first }, (_, face) =>
      table.on(first + face),
    );
    const all = bySide.flat();
    if (all.length === 0) return void cells.delete(cell);
    if (all.length === cells.get(cell)?.displacementCount) return;
    const offsets = bySide.map((displacements, face) =>
      displacements.length > 0
        ? faceOffsets(table.cornersOf(first + face), displacements, degree, dimension)
        : undefined,
    );
    const shaped = measured(mesh, cell, { degree, offsets }, quadrature);
    const { volume } = shaped;
    const weights = quadrature.weights.subarray(0, quadrature.count);
    const folded = weights.reduce((sum, weight) => sum - Math.min(weight, 0), 0);
    const isSlender = offsets.some(
      (vectors, face) =>
        vectors && sagOf(vectors, sideAreaVector(mesh, first + face)) > MAX_BEND * mesh.cellDiameters[cell],
    );
    const isValid =
      volume > MIN_VOLUME * mesh.cellVolumes[cell] && folded < MAX_FOLDED && Number.isFinite(volume);
    if (isValid && !isSlender) {
      cells.set(cell, { ...shaped, displacementCount: all.length });
    } else {
      tangled.push(cell);
      for (const displacement of all) table.drop(displacement);
    }
  };
  // Straightening a cell changes its neighbours, which may then tangle in turn.
  for (let known = -1; known < tangled.length; ) {
    known = tangled.length;
    table.cells.forEach(shape);
  }
  return { cells, tangled };
}

function tangledNotice({ dimension, cellCentroids }: Mesh, tangled: number[]): string {
  const location = formatPoint(cellCentroids.subarray(tangled[0] * dimension, (tangled[0] + 1) * dimension));
  return (
    `${formatCount(tangled.length)} cell${tangled.length > 1 ? "s" : ""}, the first at ${location}, would be tangled ` +
    "or too thin with curved sides, so straight sides are used there, at a lower order. Refine the mesh along the curve, " +
    "or in Gmsh set Mesh.HighOrderOptimize = 2."
  );
}

function store(mesh: Mesh, cells: Map<number, CurvedCell>, degree: number): void {
  const { dimension, cellVolumes, cellDiameters, nodes, cellNodes, cellNodeStart } = mesh;
  let length = 0;
  for (const { offsets } of cells.values()) for (const face of offsets) length += face?.length ?? 0;
  const curves = {
    degree,
    sideStarts: sharedArray(Int32Array, mesh.sideCells.length).fill(-1),
    offsets: sharedArray(Float64Array, length),
    cells: sharedArray(Uint8Array, mesh.cellCount),
    centroids: sharedCopy(Float64Array, mesh.cellCentroids),
  };
  let start = 0;
  for (const [cell, { offsets, volume, centroid }] of cells) {
    curves.cells[cell] = 1;
    cellDiameters[cell] *= Math.min(1, volume / cellVolumes[cell]);
    cellVolumes[cell] = volume;
    const origin = cellNodes[cellNodeStart[cell]] * dimension;
    curves.centroids.set(
      centroid.map((x, axis) => nodes[origin + axis] + x),
      cell * dimension,
    );
    for (const [face, vectors] of offsets.entries()) {
      if (!vectors) continue;
      curves.sideStarts[mesh.cellSideStart[cell] + face] = start;
      curves.offsets.set(vectors, start);
      start += vectors.length;
    }
  }
  mesh.curves = curves;
}
