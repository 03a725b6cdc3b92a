import { formatCount, formatPoint } from "../../common/format.ts";
import { CellQuadrature } from "../geometry/cell-quadrature.ts";
import { localCorners, sideAreaVector } from "../geometry/geometry.ts";
import type { Bulge, Mesh } from "../mesh.ts";
import { sharedArray, sharedCopy } from "../shared-array.ts";
import type { CurvedFaces } from "./cell-blend.ts";
import { faceOffsets, sagOf } from "./displacement.ts";
import { BulgeTable } from "./displacement-table.ts";
import { addWeighted } from "./lattice.ts";

/** A cell is tangled if it keeps less of its straight volume than this, or more of it than that is inside out. */
const LEAST_VOLUME = 0.2;
const MOST_FOLDED = 0.01;
/** In diameters. A cell that bends further is too slender for any fit to follow it. */
const MOST_BEND = 25;
/** Up to degree 6 in 3D, the rule for a volume is exact. Beyond that, what it misses is far below rounding. */
const HIGHEST_RULE = 15;

interface CurvedCell extends CurvedFaces {
  bulgeCount: number;
  volume: number;
  /** Relative to the first node. */
  centroid: Float64Array;
}

/** Gives a connected mesh its `curves`, and the curved cells their volumes. A cell that would tangle stays straight. */
export function curveMesh(mesh: Mesh, bulges: Bulge[]): void {
  const degree = bulges.reduce((most, bulge) => Math.max(most, bulge.degree), 0);
  const { cells, tangled } = shapeCells(mesh, new BulgeTable(mesh, bulges), degree);
  if (tangled.length > 0) mesh.notices.push(tangledNotice(mesh, tangled));
  if (cells.size > 0) store(mesh, cells, degree);
}

function shapeCells(
  mesh: Mesh,
  table: BulgeTable,
  degree: number,
): { cells: Map<number, CurvedCell>; tangled: number[] } {
  const { dimension, cellSideStart } = mesh;
  const quadrature = new CellQuadrature(dimension, Math.min(dimension * (degree - 1) + 1, HIGHEST_RULE));
  const corners = new Float64Array(24);
  const cells = new Map<number, CurvedCell>();
  const tangled: number[] = [];
  const shape = (cell: number): void => {
    const first = cellSideStart[cell];
    const bySide = Array.from({ length: cellSideStart[cell + 1] - first }, (_, face) =>
      table.on(first + face),
    );
    const all = bySide.flat();
    if (all.length === 0) return void cells.delete(cell);
    if (all.length === cells.get(cell)?.bulgeCount) return;
    const offsets = bySide.map((bulges, face) =>
      bulges.length > 0 ? faceOffsets(table.cornersOf(first + face), bulges, degree, dimension) : undefined,
    );
    localCorners(mesh, cell, corners);
    const volume = quadrature.placeOnCorners(mesh.cellShapes[cell], corners, { degree, offsets });
    const weights = quadrature.weights.subarray(0, quadrature.count);
    const folded = weights.reduce((sum, weight) => sum - Math.min(weight, 0), 0);
    const isSlender = offsets.some(
      (vectors, face) =>
        vectors && sagOf(vectors, sideAreaVector(mesh, first + face)) > MOST_BEND * mesh.cellDiameters[cell],
    );
    const isSound =
      volume > LEAST_VOLUME * mesh.cellVolumes[cell] && folded < MOST_FOLDED && Number.isFinite(volume);
    if (isSound && !isSlender) {
      const centroid = new Float64Array(dimension);
      addWeighted(weights, quadrature.points.subarray(0, weights.length * dimension), centroid);
      cells.set(cell, { degree, offsets, bulgeCount: all.length, volume, centroid });
    } else {
      tangled.push(cell);
      for (const bulge of all) table.drop(bulge);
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
  const place = formatPoint(cellCentroids.subarray(tangled[0] * dimension, (tangled[0] + 1) * dimension));
  return (
    `${formatCount(tangled.length)} cell${tangled.length > 1 ? "s" : ""}, the first at ${place}, would be tangled ` +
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
    straight: {
      cellVolumes: sharedCopy(Float64Array, cellVolumes),
      cellDiameters: sharedCopy(Float64Array, cellDiameters),
    },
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
