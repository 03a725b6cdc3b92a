import type { Cells } from "../../mesh/mesh.ts";
import { SHAPES } from "../../mesh/shapes.ts";
import { rangeOf } from "./ranges.ts";

export const AXIS_NAMES = ["x", "y", "z"];

/** The plane on which coordinate `axis` equals `position`; by default it halves the mesh. */
export interface Plane {
  axis: number;
  position?: number;
}

/** What a picture shows: a 2D mesh itself, or the polygons in which a plane meets a 3D one. */
export interface Section {
  /** The coordinates that run right and up. */
  axes: [number, number];
  plane?: Required<Plane>;
  points: Float64Array;
  polygonStart: Int32Array;
  polygonPoints: Int32Array;
  /** Takes one value per cell of the mesh to one per polygon. */
  onPolygons(cellValues: ArrayLike<number>): ArrayLike<number>;
  /** Takes one value per node of the mesh to one per point. */
  onPoints(nodeValues: Float64Array): Float64Array;
}

const SHAPE_EDGES = SHAPES.map(({ faces }) =>
  faces.flatMap((face) =>
    face.map((from, k) => [from, face[(k + 1) % face.length]]).filter(([a, b]) => a < b),
  ),
);

export function sectionOf(mesh: Cells, plane: Plane = { axis: 2 }): Section {
  if (mesh.dimension === 3) return slice(mesh, plane);
  return {
    axes: [0, 1],
    points: mesh.nodes,
    polygonStart: mesh.cellNodeStart,
    polygonPoints: mesh.cellNodes,
    onPolygons: (values) => values,
    onPoints: (values) => values,
  };
}

function slice(mesh: Cells, { axis, position }: Plane): Section {
  const [low, high] = rangeOf(mesh.nodes, axis, 3);
  const middle = (low + high) / 2;
  const asked = position ?? middle;
  // A nudge inward keeps a plane that lies on faces, or on the boundary, within one layer of cells.
  const level = asked + (asked > middle ? -1e-7 : 1e-7) * (high - low);
  const axes = [0, 1, 2].filter((other) => other !== axis) as [number, number];
  const { crossings, polygons, cells } = crossEdges(mesh, axis, level);
  const interpolate = (values: Float64Array, stride: number, first: number, point: number): number => {
    const { below, above, fraction } = crossings[point];
    const start = values[stride * below + first];
    return start + fraction * (values[stride * above + first] - start);
  };
  const points = Float64Array.from({ length: 2 * crossings.length }, (_, index) =>
    interpolate(mesh.nodes, 3, axes[index % 2], index >> 1),
  );
  const polygonStart = new Int32Array(polygons.length + 1);
  polygons.forEach((polygon, index) => {
    sortByAngle(polygon, points);
    polygonStart[index + 1] = polygonStart[index] + polygon.length;
  });
  return {
    axes,
    plane: { axis, position: asked },
    points,
    polygonStart,
    polygonPoints: Int32Array.from(polygons.flat()),
    onPolygons: (values) => Float64Array.from(cells, (cell) => values[cell]),
    onPoints: (values) => Float64Array.from(crossings, (_, point) => interpolate(values, 1, 0, point)),
  };
}

interface Crossed {
  /** Where the plane meets an edge of the mesh. Neighbours share these, so that no gap opens. */
  crossings: { below: number; above: number; fraction: number }[];
  /** The crossings of each of `cells`, in no order. */
  polygons: number[][];
  cells: number[];
}

function crossEdges(mesh: Cells, axis: number, level: number): Crossed {
  const { nodes, cellShapes, cellNodeStart, cellNodes } = mesh;
  const crossed: Crossed = { crossings: [], polygons: [], cells: [] };
  const known = new Map<number, number>();
  const height = (node: number): number => nodes[3 * node + axis] - level;
  const crossingOf = (below: number, above: number): number => {
    const key = below * nodes.length + above;
    if (!known.has(key)) {
      known.set(key, crossed.crossings.length);
      crossed.crossings.push({ below, above, fraction: height(below) / (height(below) - height(above)) });
    }
    return known.get(key) as number;
  };
  for (let cell = 0; cell < cellShapes.length; cell++) {
    let polygon: number[] | undefined;
    for (const edge of SHAPE_EDGES[cellShapes[cell]]) {
      const from = cellNodes[cellNodeStart[cell] + edge[0]];
      const to = cellNodes[cellNodeStart[cell] + edge[1]];
      if (height(from) > 0 === height(to) > 0) continue;
      polygon ??= [];
      polygon.push(height(to) > 0 ? crossingOf(from, to) : crossingOf(to, from));
    }
    if (!polygon) continue;
    crossed.polygons.push(polygon);
    crossed.cells.push(cell);
  }
  return crossed;
}

function sortByAngle(polygon: number[], points: Float64Array): void {
  const [x, y] = [0, 1].map(
    (axis) => polygon.reduce((sum, point) => sum + points[2 * point + axis], 0) / polygon.length,
  );
  const angle = (point: number): number => Math.atan2(points[2 * point + 1] - y, points[2 * point] - x);
  polygon.sort((a, b) => angle(a) - angle(b));
}

/** Visits each edge of a section once. An edge that only one polygon has is on the outline. */
export function forEachEdge(section: Section, visit: (a: number, b: number, outline: boolean) => void): void {
  const { polygonStart, polygonPoints } = section;
  // The edges of polygons, in one linked list for each lower end.
  const heads = new Int32Array(section.points.length / 2).fill(-1);
  const links = new Int32Array(polygonPoints.length);
  const upperEnds = new Int32Array(polygonPoints.length);
  const shared = new Uint8Array(polygonPoints.length);
  for (let polygon = 0; polygon + 1 < polygonStart.length; polygon++) {
    const end = polygonStart[polygon + 1];
    for (let corner = polygonStart[polygon], previous = end - 1; corner < end; previous = corner++) {
      const lower = Math.min(polygonPoints[previous], polygonPoints[corner]);
      upperEnds[corner] = Math.max(polygonPoints[previous], polygonPoints[corner]);
      let edge = heads[lower];
      while (edge >= 0 && upperEnds[edge] !== upperEnds[corner]) edge = links[edge];
      if (edge >= 0) shared[edge] = 1;
      else [links[corner], heads[lower]] = [heads[lower], corner];
    }
  }
  heads.forEach((head, lower) => {
    for (let edge = head; edge >= 0; edge = links[edge]) visit(lower, upperEnds[edge], !shared[edge]);
  });
}
