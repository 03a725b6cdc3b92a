import { type Range, rangeOf } from "../common/algebra.ts";
import type { Cells } from "../mesh/mesh.ts";
import { SHAPES } from "../mesh/shapes.ts";
import { middleOf } from "./ranges.ts";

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
  const middle = middleOf([low, high]);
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
  /** The crossings round each polygon. A warped cell may give two. */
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
    const first = cellNodeStart[cell];
    let above = 0;
    for (let corner = first; corner < cellNodeStart[cell + 1]; corner++)
      above += Number(height(cellNodes[corner]) > 0);
    if (above === 0 || above === cellNodeStart[cell + 1] - first) continue;
    // Each run of a face's corners above the plane gives one side; the neighbour finds the same side.
    const sides = new Map<number, number>();
    for (const face of SHAPES[cellShapes[cell]].faces) {
      const nodeAt = (k: number): number => cellNodes[first + face[k % face.length]];
      for (let k = 0; k < face.length; k++) {
        if (height(nodeAt(k)) > 0 || height(nodeAt(k + 1)) <= 0) continue;
        let last = k + 1;
        while (height(nodeAt(last + 1)) > 0) last++;
        sides.set(crossingOf(nodeAt(k), nodeAt(k + 1)), crossingOf(nodeAt(last + 1), nodeAt(last)));
      }
    }
    while (sides.size > 0) {
      crossed.polygons.push(takeLoop(sides));
      crossed.cells.push(cell);
    }
  }
  return crossed;
}

/** Removes one closed chain from a map of each side's start to its end. */
function takeLoop(sides: Map<number, number>): number[] {
  const loop: number[] = [];
  for (let [point] = sides.keys(); sides.has(point); ) {
    loop.push(point);
    point = sides.get(point) as number;
    sides.delete(loop[loop.length - 1]);
  }
  return loop;
}

/** The polygons whose bounding boxes overlap a window. */
export function polygonsWithin(
  { points, polygonStart, polygonPoints }: Section,
  window: readonly Range[],
): Int32Array {
  const overlaps = (polygon: number, axis: number): boolean => {
    let low = Infinity;
    let high = -Infinity;
    for (let corner = polygonStart[polygon]; corner < polygonStart[polygon + 1]; corner++) {
      low = Math.min(low, points[2 * polygonPoints[corner] + axis]);
      high = Math.max(high, points[2 * polygonPoints[corner] + axis]);
    }
    return high > window[axis][0] && low < window[axis][1];
  };
  return new Int32Array(polygonStart.length - 1)
    .map((_, polygon) => polygon)
    .filter((polygon) => overlaps(polygon, 0) && overlaps(polygon, 1));
}
