import type { CurvedFaces } from "../mesh/curves/cell-blend.ts";
import { curveCells } from "../mesh/curves/curve-mesh.ts";
import { curvedFaces } from "../mesh/curves/curves.ts";
import { revolved } from "../mesh/geometry/revolved.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { SHAPES } from "../mesh/shapes.ts";
import type { Division } from "../scheme/adaptation.ts";
import type { AdaptiveProblem } from "../scheme/problem.ts";

/** Some cells of one or more levels, as a 2D mesh. Each has nodes of its own, so side `s` starts at node `s`. */
export interface Patch extends Mesh {
  /** By cell: the root that it lies in. */
  roots: Int32Array;
  /** By side: the side of the roots' boundary that it lies on, or -1. */
  rootSides: Int32Array;
  /** By side, for those whose halves differ in that. */
  divisions: Map<number, Division>;
}

let counted = new Int32Array();

/** 0, 1, 2 and so on, not to be changed. */
export function counting(length: number): Int32Array {
  if (counted.length < length) counted = new Int32Array(2 * length).map((_, index) => index);
  return counted.subarray(0, length);
}

/** A mesh with what a patch knows of its cells.  It is the problem's, and may have images besides. */
export const asRoots = (mesh: Mesh, { mesh: boundary, adapt: { divisions } }: AdaptiveProblem): Patch => ({
  ...mesh,
  divisions,
  roots: counting(mesh.cellCount),
  rootSides: mesh.sideTwins.map((_, side) => (boundary.sideTwins[side] < 0 ? side : -1)),
});

/** Cells of these shapes, with no geometry and no twins yet. */
export function blankPatch({ shifts, bounds }: Mesh, cellShapes: Uint8Array): Patch {
  const cellCount = cellShapes.length;
  const cellSideStart = new Int32Array(cellCount + 1);
  for (let cell = 0; cell < cellCount; cell++)
    cellSideStart[cell + 1] = cellSideStart[cell] + SHAPES[cellShapes[cell]].faces.length;
  const sides = cellSideStart[cellCount];
  const sideCells = new Int32Array(sides);
  for (let cell = 0, side = 0; cell < cellCount; cell++)
    for (; side < cellSideStart[cell + 1]; side++) sideCells[side] = cell;
  return {
    dimension: 2,
    cellCount,
    cellShapes,
    nodes: new Float64Array(2 * sides),
    cellNodeStart: cellSideStart,
    cellNodes: counting(sides),
    cellVolumes: new Float64Array(cellCount),
    cellCentroids: new Float64Array(2 * cellCount),
    cellDiameters: new Float64Array(cellCount),
    cellSideStart,
    sideCells,
    sideTwins: new Int32Array(sides).fill(-1),
    sideTwinCorners: new Uint8Array(sides).fill(1),
    sideShifts: new Uint8Array(sides),
    roots: new Int32Array(cellCount),
    rootSides: new Int32Array(sides).fill(-1),
    divisions: new Map(),
    shifts,
    bounds,
    boundaries: new Map(),
    doubts: [],
    notices: [],
  };
}

/** Fills in all that follows from the nodes. A mirror's image runs clockwise, and stays so. */
export function measurePatch(patch: Patch, curved: Map<number, CurvedFaces>, isRevolved: boolean): Patch {
  const { nodes, cellSideStart, cellCentroids } = patch;
  for (let cell = 0; cell < patch.cellCount; cell++) {
    const first = 2 * cellSideStart[cell];
    const end = 2 * cellSideStart[cell + 1];
    let [area, perimeter, momentX, momentY, x, y] = [0, 0, 0, 0, 0, 0];
    for (let at = first + 2; at <= end; at += 2) {
      const nextX = at < end ? nodes[at] - nodes[first] : 0;
      const nextY = at < end ? nodes[at + 1] - nodes[first + 1] : 0;
      const part = (x * nextY - y * nextX) / 2;
      area += part;
      momentX += part * (x + nextX);
      momentY += part * (y + nextY);
      perimeter += Math.sqrt((nextX - x) ** 2 + (nextY - y) ** 2);
      x = nextX;
      y = nextY;
    }
    patch.cellVolumes[cell] = Math.abs(area);
    patch.cellDiameters[cell] = (4 * Math.abs(area)) / perimeter;
    cellCentroids[2 * cell] = nodes[first] + momentX / (3 * area);
    cellCentroids[2 * cell + 1] = nodes[first + 1] + momentY / (3 * area);
  }
  curveCells(patch, curved);
  return isRevolved ? (revolved(patch) as Patch) : patch;
}

export interface PatchPart {
  patch: Patch;
  cells: ArrayLike<number>;
}

/** By a part's cell: its number among the gathered ones. A stale number shows by not pointing back. */
let numbers = new Int32Array();

/** The cells of these parts, one after another. Only cells of one part remain twins. */
export function gatherCells(like: Mesh, parts: PatchPart[]): Patch {
  const shapes = new Uint8Array(parts.reduce((sum, { cells }) => sum + cells.length, 0));
  let end = 0;
  for (const { patch, cells } of parts)
    for (let i = 0; i < cells.length; i++) shapes[end++] = patch.cellShapes[cells[i]];
  const gathered = blankPatch(like, shapes);
  const curved = new Map<number, CurvedFaces>();
  end = 0;
  for (const part of parts) {
    copyPart(part, gathered, end, curved);
    end += part.cells.length;
  }
  return measurePatch(gathered, curved, like.radii !== undefined);
}

function copyPart(
  { patch, cells }: PatchPart,
  to: Patch,
  first: number,
  curved: Map<number, CurvedFaces>,
): void {
  const { nodes, cellNodes, cellSideStart, sideTwins, sideCells } = patch;
  if (numbers.length < patch.cellCount) numbers = new Int32Array(patch.cellCount);
  for (let i = 0; i < cells.length; i++) numbers[cells[i]] = i;
  for (let i = 0, at = to.cellSideStart[first]; i < cells.length; i++) {
    const cell = cells[i];
    const faces = curvedFaces(patch, cell);
    if (faces) curved.set(first + i, faces);
    to.roots[first + i] = patch.roots[cell];
    for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++, at++) {
      to.nodes[2 * at] = nodes[2 * cellNodes[side]];
      to.nodes[2 * at + 1] = nodes[2 * cellNodes[side] + 1];
      to.rootSides[at] = patch.rootSides[side];
      const division = to.rootSides[at] >= 0 && patch.divisions.get(side);
      if (division) to.divisions.set(at, division);
      if (sideTwins[side] < 0) continue;
      const neighbour = sideCells[sideTwins[side]];
      if (numbers[neighbour] >= cells.length || cells[numbers[neighbour]] !== neighbour) continue;
      to.sideTwins[at] =
        to.cellSideStart[first + numbers[neighbour]] + sideTwins[side] - cellSideStart[neighbour];
      to.sideTwinCorners[at] = patch.sideTwinCorners[side];
      to.sideShifts[at] = patch.sideShifts[side];
    }
  }
}

/** These cells, and after them those within `layers` faces, nearest first. */
export function withSurroundings(
  { cellSideStart, sideTwins, sideCells }: Mesh,
  own: Iterable<number>,
  layers: number,
): number[] {
  const found = new Set(own);
  const cells = [...found];
  for (let layer = 0, next = 0; layer < layers; layer++) {
    for (const end = cells.length; next < end; next++) {
      for (let side = cellSideStart[cells[next]]; side < cellSideStart[cells[next] + 1]; side++) {
        if (sideTwins[side] < 0 || found.has(sideCells[sideTwins[side]])) continue;
        found.add(sideCells[sideTwins[side]]);
        cells.push(sideCells[sideTwins[side]]);
      }
    }
  }
  return cells;
}
