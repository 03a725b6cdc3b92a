import { dot, type Range, rangeOf, unit } from "../common/algebra.ts";
import type { Cells } from "../mesh/mesh.ts";
import { SHAPES } from "../mesh/shapes.ts";
import { AXIS_NAMES } from "./section.ts";
import { cellCentres } from "./smoothing.ts";

/** A profile through a mesh. NaN marks a stretch outside it, such as the inside of a body. */
export interface Cut {
  /** What the positions measure. */
  name: string;
  positions: ArrayLike<number>;
  /** Takes one value per cell to one per position. */
  sample(cellValues: Float64Array): ArrayLike<number>;
}

/**
 * The cells that a segment passes through, each at the point of the line nearest its centre, so that
 * a plane wave across the line gives its exact profile. Values are not interpolated: overshoots show.
 */
export function lineCut(mesh: Cells, from: number[], to: number[]): Cut {
  const span = to.map((value, axis) => value - from[axis]);
  const along = unit(span);
  const length = Math.hypot(...span);
  const passes = cellsOnLine(mesh, from, along).filter(
    ({ range }) => range[1] > 1e-9 * length && range[0] < (1 - 1e-9) * length,
  );
  const stops = inStretches(passes, 1e-6 * length).flatMap((stretch, index) => [
    ...(index > 0 ? [{ cell: -1, distance: Number.NaN }] : []),
    ...stretch.sort((a, b) => a.distance - b.distance),
  ]);
  const axis = span.filter(Boolean).length === 1 ? span.findIndex(Boolean) : -1;
  return {
    name: axis < 0 ? "distance" : AXIS_NAMES[axis],
    positions: stops.map(({ distance }) => (axis < 0 ? distance : from[axis] + along[axis] * distance)),
    sample: (values) => stops.map(({ cell }) => values[cell] ?? Number.NaN),
  };
}

interface Pass {
  cell: number;
  /** Distances along the line: of the cell's centre, and of where the line enters and leaves. */
  distance: number;
  range: Range;
}

function inStretches(passes: Pass[], tolerance: number): Pass[][] {
  const stretches: Pass[][] = [];
  let reached = -Infinity;
  for (const pass of passes.toSorted((a, b) => a.range[0] - b.range[0])) {
    if (pass.range[0] > reached + tolerance) stretches.push([]);
    stretches[stretches.length - 1].push(pass);
    reached = Math.max(reached, pass.range[1]);
  }
  return stretches;
}

function cellsOnLine(mesh: Cells, from: number[], along: number[]): Pass[] {
  const { cellShapes, cellNodeStart, cellNodes } = mesh;
  const [distances, ...offsets] = lineCoordinates(mesh, from, along);
  const passes: Pass[] = [];
  for (let cell = 0; cell < cellShapes.length; cell++) {
    const corners = cellNodes.subarray(cellNodeStart[cell], cellNodeStart[cell + 1]);
    const straddles = (offset: Float64Array): boolean =>
      corners.some((node) => offset[node] > 0 !== offset[corners[0]] > 0);
    if (!offsets.every(straddles)) continue;
    const hits = SHAPES[cellShapes[cell]].faces.flatMap((face) =>
      faceHits(
        face.map((corner) => corners[corner]),
        distances,
        offsets,
      ),
    );
    const distance = corners.reduce((sum, node) => sum + distances[node], 0) / corners.length;
    if (hits.length > 0) passes.push({ cell, distance, range: rangeOf(hits) });
  }
  return passes;
}

/** Each node's distance along the line, then its offsets across it. */
function lineCoordinates({ dimension, nodes }: Cells, from: number[], along: number[]): Float64Array[] {
  const frame = [along];
  const axes = along.map((_, axis) => axis).sort((a, b) => Math.abs(along[a]) - Math.abs(along[b]));
  for (const axis of axes.slice(0, -1)) {
    const rest = along.map(
      (_, other) =>
        Number(other === axis) -
        dot(
          frame.map((known) => known[axis]),
          frame.map((known) => known[other]),
        ),
    );
    frame.push(unit(rest));
  }
  return frame.map((direction, index) => {
    const coordinates = new Float64Array(nodes.length / dimension).map((_, node) =>
      direction.reduce((sum, part, axis) => sum + part * (nodes[dimension * node + axis] - from[axis]), 0),
    );
    if (index === 0) return coordinates;
    // An uneven nudge inward takes a line that lies on edges, or on the boundary, into one row of cells.
    const [low, high] = rangeOf(coordinates);
    const nudge = (low + high < -1e-6 * (high - low) ? -1e-7 : 1e-7) * Math.E ** -index * (high - low);
    return coordinates.map((value) => value - nudge);
  });
}

/** The distances at which the line meets a face. */
function faceHits(face: number[], distances: Float64Array, [u, v]: Float64Array[]): number[] {
  const blend = (nodes: number[], weights: number[]): number[] => {
    if (!weights.every((weight) => weight >= 0) && !weights.every((weight) => weight <= 0)) return [];
    const total = weights.reduce((sum, weight) => sum + weight);
    return total === 0
      ? []
      : [
          dot(
            weights,
            nodes.map((node) => distances[node]),
          ) / total,
        ];
  };
  if (face.length === 2) return blend(face, [u[face[1]], -u[face[0]]]);
  // Starting at the lowest node makes both cells split a warped face alike.
  const start = face.indexOf(Math.min(...face));
  const [apex, ...rim] = [...face.slice(start), ...face.slice(0, start)];
  const area = (a: number, b: number): number => u[a] * v[b] - u[b] * v[a];
  return rim
    .slice(1)
    .flatMap((c, k) => blend([apex, rim[k], c], [area(rim[k], c), area(c, apex), area(apex, rim[k])]));
}

/** Every cell at its distance from `centre`. */
export function radialScatter(mesh: Cells, centre: number[]): Cut {
  const centres = cellCentres(mesh);
  const positions = new Float64Array(mesh.cellShapes.length).map((_, cell) =>
    Math.sqrt(
      centre.reduce((sum, value, axis) => sum + (centres[mesh.dimension * cell + axis] - value) ** 2, 0),
    ),
  );
  return { name: "radius", positions, sample: (values) => values };
}

/** Means over the cells of rings or shells, each about a quarter of a typical edge thick. */
export function radialCut(mesh: Cells, centre: number[]): Cut {
  const radii = radialScatter(mesh, centre).positions as Float64Array;
  const thickness = typicalEdge(mesh) / 4;
  const shellOf = (radius: number): number => Math.floor(radius / thickness);
  const shells = [...new Set(radii.map(shellOf))].sort((a, b) => a - b);
  const indexOf = new Map(shells.map((shell, index) => [shell, index]));
  const sample = (values: Float64Array): Float64Array => {
    const [sums, counts] = [new Float64Array(shells.length), new Float64Array(shells.length)];
    radii.forEach((radius, cell) => {
      const index = indexOf.get(shellOf(radius)) as number;
      sums[index] += values[cell];
      counts[index]++;
    });
    return sums.map((sum, index) => sum / counts[index]);
  };
  return { name: "radius", positions: sample(radii), sample };
}

/** The median length of the cells' first edges. */
function typicalEdge({ dimension, nodes, cellShapes, cellNodeStart, cellNodes }: Cells): number {
  const squares = new Float64Array(cellShapes.length).map((_, cell) => {
    const [a, b] = [cellNodes[cellNodeStart[cell]], cellNodes[cellNodeStart[cell] + 1]];
    let sum = 0;
    for (let axis = 0; axis < dimension; axis++)
      sum += (nodes[dimension * a + axis] - nodes[dimension * b + axis]) ** 2;
    return sum;
  });
  return Math.sqrt(squares.sort()[squares.length >> 1]);
}
