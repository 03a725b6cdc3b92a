import { CellQuadrature } from "../mesh/cell-quadrature.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Program } from "./evaluate.ts";

/** Points evaluated at a time: enough to hide the cost of a call, few enough to stay in cache. */
export const BATCH = 256;

/** Functions of x, y, z and t, evaluated at up to `BATCH` points at a time. */
export type Sampler = Pick<Program, "inputs" | "outputs" | "run">;

/** Each output's average over each cell, cell after cell. The rule is exact up to `degree`. */
export function cellAverages(mesh: Mesh, degree: number, sampler: Sampler, time: number): Float64Array {
  const { cellCount, dimension } = mesh;
  const { inputs, outputs } = sampler;
  const quadrature = new CellQuadrature(dimension, degree);
  const averages = new Float64Array(cellCount * outputs.length);
  const weights = new Float64Array(BATCH);
  const starts = new Int32Array(BATCH + 1);
  const cellsPerBatch = Math.floor(BATCH / quadrature.weights.length);
  inputs[3].fill(time);
  for (let first = 0; first < cellCount; first += cellsPerBatch) {
    const count = Math.min(cellsPerBatch, cellCount - first);
    for (let i = 0; i < count; i++) {
      quadrature.placeOnCell(mesh, first + i);
      copyRule(quadrature, dimension, inputs, weights, starts[i]);
      starts[i + 1] = starts[i] + quadrature.count;
    }
    sampler.run(starts[count]);
    for (let i = 0, at = first * outputs.length; i < count; i++) {
      for (const values of outputs) averages[at++] = average(values, weights, starts[i], starts[i + 1]);
    }
  }
  return averages;
}

function copyRule(
  from: CellQuadrature,
  dimension: number,
  axes: Float64Array[],
  weights: Float64Array,
  start: number,
): void {
  for (let axis = 0; axis < dimension; axis++) {
    const coordinates = axes[axis];
    for (let i = 0; i < from.count; i++) coordinates[start + i] = from.points[i * dimension + axis];
  }
  for (let i = 0; i < from.count; i++) weights[start + i] = from.weights[i];
}

/** Summed as differences from the first value, so that a uniform region is uniform to the bit. */
function average(values: Float64Array, weights: Float64Array, start: number, end: number): number {
  let sum = 0;
  for (let i = start + 1; i < end; i++) sum += weights[i] * (values[i] - values[start]);
  return values[start] + sum;
}
