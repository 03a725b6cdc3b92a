import type { Mesh } from "./mesh.ts";
import { cellQuality } from "./quality.ts";
import { SHAPES, type ShapeName } from "./shapes.ts";
import type { CellOrigins } from "./source-location.ts";
import { unnamedSides } from "./topology/connect.ts";

const WORST_COUNT = 5;

export interface WorstCell {
  value: number;
  /** Counts from 0 in the file's order, as in the solution files. */
  cell: number;
  shape: ShapeName;
  centroid: number[];
  line?: number;
  element?: number;
}

export interface QualityMeasure {
  min: number;
  mean: number;
  max: number;
  worst: WorstCell[];
}

/** What `teno mesh --json` prints. */
export interface MeshReport {
  dimension: number;
  cells: Partial<Record<ShapeName, number>>;
  nodes: number;
  measure: number;
  /** There if any cell is curved. */
  curvedCells?: number;
  bounds: Mesh["bounds"];
  boundaries: Record<string, number>;
  unnamedFaces: number;
  quality: Record<"aspectRatio" | "skewness" | "volumeRatio" | "diameter", QualityMeasure>;
  notices: string[];
}

export function meshReport(mesh: Mesh, origins?: CellOrigins): MeshReport {
  const { curves } = mesh;
  const counts = SHAPES.map(() => 0);
  for (const shape of mesh.cellShapes) counts[shape]++;
  const { aspectRatio, skewness, volumeRatio } = cellQuality(mesh);
  const summarise = (values: Float64Array, sign: number): QualityMeasure => ({
    min: values.reduce((least, value) => Math.min(least, value)),
    mean: sum(values) / values.length,
    max: values.reduce((most, value) => Math.max(most, value)),
    worst: highest(values, sign).map((cell) => ({
      value: values[cell],
      cell,
      shape: SHAPES[mesh.cellShapes[cell]].name,
      centroid: Array.from(mesh.cellCentroids.subarray(cell * mesh.dimension, (cell + 1) * mesh.dimension)),
      ...(origins && { [origins.unit]: origins.locations[cell] }),
    })),
  });
  return {
    dimension: mesh.dimension,
    cells: Object.fromEntries(
      SHAPES.flatMap(({ name }, shape) => (counts[shape] ? [[name, counts[shape]]] : [])),
    ),
    nodes: mesh.nodes.length / mesh.dimension,
    measure: sum(mesh.cellVolumes),
    ...(curves && {
      curvedCells: curves.cells.reduce((count, isCurved) => count + isCurved, 0),
    }),
    bounds: mesh.bounds,
    boundaries: Object.fromEntries(Array.from(mesh.boundaries, ([name, sides]) => [name, sides.length])),
    unnamedFaces: unnamedSides(mesh).length,
    quality: {
      aspectRatio: summarise(aspectRatio, 1),
      skewness: summarise(skewness, 1),
      volumeRatio: summarise(volumeRatio, 1),
      diameter: summarise(mesh.cellDiameters, -1),
    },
    notices: [...mesh.notices, ...mesh.doubts.map(({ text }) => text)],
  };
}

function sum(values: Float64Array): number {
  // Kahan's sum, since millions of like terms would lose the last four digits.
  let total = 0;
  let lost = 0;
  for (let at = 0; at < values.length; at++) {
    const term = values[at] + lost;
    lost = term - (total + term - total);
    total += term;
  }
  return total;
}

/** The cells with the highest `sign · value`, highest first. */
function highest(values: Float64Array, sign: number): number[] {
  const cells: number[] = [];
  for (let cell = 0; cell < values.length; cell++) {
    let rank = cells.length;
    while (rank > 0 && sign * values[cell] > sign * values[cells[rank - 1]]) rank--;
    if (rank === WORST_COUNT) continue;
    cells.splice(rank, 0, cell);
    cells.length = Math.min(cells.length, WORST_COUNT);
  }
  return cells;
}
