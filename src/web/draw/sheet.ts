import type { Domain } from "../../engine/domain.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { SHAPES } from "../../mesh/shapes.ts";
import { boundsOf } from "../../plot/ranges.ts";
import { type Plane, sectionOf } from "../../plot/section.ts";
import type { Problem } from "../../scheme/problem.ts";

/** A 2D mesh, or a cut through a 3D one, as triangles that fraction no corners. */
export class Sheet {
  /** Corners are measured from `origin` in this `unit`, so that f32 holds any mesh as well as it can. */
  readonly origin: number[];
  readonly unit: number;
  readonly corners: Float32Array<ArrayBuffer>;
  /** Each triangle's cell. */
  readonly cells: Int32Array;
  /** Pairs of corners: each polygon's sides. */
  readonly edges: Uint32Array<ArrayBuffer>;
  /** A usual polygon's width, in the case's units. */
  readonly cellSize: number;

  constructor(mesh: Mesh, plane: Plane) {
    const { points, polygonStart, polygonPoints, onPolygons } = sectionOf(mesh, plane);
    const polygonCells = onPolygons(new Int32Array(mesh.cellCount).map((_, cell) => cell));
    const bounds = boundsOf(points, 2);
    this.origin = bounds.map(([low, high]) => (low + high) / 2 || 0);
    this.unit = Math.max(...bounds.map(([low, high]) => high - low), Number.MIN_VALUE);
    this.cells = new Int32Array(polygonPoints.length - 2 * polygonCells.length);
    this.corners = new Float32Array(6 * this.cells.length);
    this.edges = new Uint32Array(2 * polygonPoints.length);
    let [triangle, edge, logSizes] = [0, 0, 0];
    const addEdge = (corner: number): void => {
      this.edges[edge++] = 3 * triangle + corner;
      this.edges[edge++] = 3 * triangle + ((corner + 1) % 3);
    };
    for (let polygon = 0; polygon < polygonCells.length; polygon++) {
      const [first, last] = [polygonStart[polygon], polygonStart[polygon + 1] - 1];
      for (let second = first + 1; second < last; second++, triangle++) {
        for (let at = 0; at < 6; at++) {
          const point = polygonPoints[at < 2 ? first : second + (at >> 1) - 1];
          this.corners[6 * triangle + at] = (points[2 * point + (at % 2)] - this.origin[at % 2]) / this.unit;
        }
        this.cells[triangle] = polygonCells[polygon];
        if (second === first + 1) addEdge(0);
        addEdge(1);
        if (second === last - 1) addEdge(2);
      }
      logSizes += Math.log(mesh.cellDiameters[polygonCells[polygon]]);
    }
    this.cellSize = Math.exp(logSizes / polygonCells.length || 0);
  }

  /** The triangle that holds a point, or -1. */
  triangleAt(x: number, y: number): number {
    const { corners } = this;
    const [px, py] = [(x - this.origin[0]) / this.unit, (y - this.origin[1]) / this.unit];
    const side = (from: number, to: number): number =>
      (corners[from] - px) * (corners[to + 1] - py) - (corners[from + 1] - py) * (corners[to] - px);
    for (let at = 0; at < corners.length; at += 6) {
      const a = side(at, at + 2);
      const b = side(at + 2, at + 4);
      const c = side(at + 4, at);
      if (a * b >= 0 && b * c >= 0 && c * a >= 0 && a + b + c !== 0) return at / 6;
    }
    return -1;
  }
}

/** The shaders' `Neighbour` records, `count` for each of these cells. Periodic neighbours are left out. */
export function neighbourTable(
  { mesh, scales }: Problem,
  { localIndices }: Domain,
  cells: Int32Array,
): { words: Uint32Array; count: number } {
  const { dimension, cellCentroids, cellSideStart, sideTwins, sideCells, sideShifts } = mesh;
  const count = Math.max(...[...new Set(mesh.cellShapes)].map((shape) => SHAPES[shape].faces.length));
  const words = new Uint32Array(4 * count * cells.length);
  const floats = new Float32Array(words.buffer);
  const offset = new Float64Array(3);
  cells.forEach((cell, row) => {
    for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++) {
      if (sideTwins[side] < 0 || sideShifts[side] !== 0) continue;
      const other = sideCells[sideTwins[side]];
      const at = 4 * (count * row + side - cellSideStart[cell]);
      for (let axis = 0; axis < dimension; axis++)
        offset[axis] = cellCentroids[dimension * other + axis] - cellCentroids[dimension * cell + axis];
      const weight = scales.length / (offset[0] ** 2 + offset[1] ** 2 + offset[2] ** 2);
      for (let axis = 0; axis < dimension; axis++) floats[at + axis] = weight * offset[axis];
      words[at + 3] = localIndices[other];
    }
  });
  return { words, count };
}
