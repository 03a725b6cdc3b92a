import type { Program } from "../../expression/evaluate.ts";
import { isCurvedCell } from "../../mesh/curves/curves.ts";
import { CellQuadrature } from "../../mesh/geometry/cell-quadrature.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { SHAPE_INDEX } from "../../mesh/shapes.ts";

/** Points evaluated at a time: enough to hide the cost of a call, few enough to stay in cache. */
export const BATCH = 512;

/** Functions of x, y, z and t, evaluated at up to `BATCH` points at a time. */
export type Sampler = Pick<Program, "inputs" | "outputs" | "run">;

/** Each output's average over each cell, cell after cell. The rule is exact up to `degree`. */
export function cellAverages(mesh: Mesh, degree: number, sampler: Sampler, time: number): Float64Array {
  const { cellCount } = mesh;
  const { inputs, outputs } = sampler;
  const placer = new PointPlacer(mesh, degree, inputs);
  const averages = new Float64Array(cellCount * outputs.length);
  const starts = new Int32Array(BATCH + 1);
  const cellsPerBatch = Math.floor(BATCH / placer.maxPoints);
  inputs[3].fill(time);
  for (let first = 0; first < cellCount; first += cellsPerBatch) {
    const count = Math.min(cellsPerBatch, cellCount - first);
    for (let i = 0; i < count; i++) starts[i + 1] = placer.place(first + i, starts[i]);
    sampler.run(starts[count]);
    for (let output = 0; output < outputs.length; output++) {
      const at = first * outputs.length + output;
      averageBatch(outputs[output], placer.weights, starts, count, averages, at, outputs.length);
    }
  }
  return averages;
}

/** Writes cells' quadrature points into a batch. */
class PointPlacer {
  readonly weights = new Float64Array(BATCH);
  readonly maxPoints: number;
  private readonly mesh: Mesh;
  private readonly axes: Float64Array[];
  private readonly quadrature: CellQuadrature;
  /** The rule on the unit simplex. A simplex is an affine image of that, so it needs no Jacobians. */
  private readonly unit: CellQuadrature;

  constructor(mesh: Mesh, degree: number, axes: Float64Array[]) {
    this.mesh = mesh;
    this.axes = axes;
    this.quadrature = new CellQuadrature(mesh.dimension, degree);
    this.maxPoints = this.quadrature.weights.length;
    this.unit = new CellQuadrature(mesh.dimension, degree);
    if (mesh.dimension === 2) this.unit.placeOnCorners(SHAPE_INDEX.tri, Float64Array.of(0, 0, 1, 0, 0, 1));
    else this.unit.placeOnCorners(SHAPE_INDEX.tet, Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1));
  }

  /** Returns where the next cell's points start. */
  place(cell: number, start: number): number {
    const { dimension, cellNodeStart } = this.mesh;
    const isSimplex =
      cellNodeStart[cell + 1] - cellNodeStart[cell] === dimension + 1 &&
      !isCurvedCell(this.mesh, cell) &&
      !this.mesh.radii;
    if (isSimplex) this.placeOnSimplex(cell, start);
    else this.placeOnOther(cell, start);
    const { count, weights } = isSimplex ? this.unit : this.quadrature;
    for (let i = 0; i < count; i++) this.weights[start + i] = weights[i];
    return start + count;
  }

  private placeOnSimplex(cell: number, start: number): void {
    const { dimension, nodes, cellNodes, cellNodeStart } = this.mesh;
    const { count, points } = this.unit;
    const first = cellNodeStart[cell];
    for (let axis = 0; axis < dimension; axis++) {
      const coordinates = this.axes[axis];
      const origin = nodes[cellNodes[first] * dimension + axis];
      const a = nodes[cellNodes[first + 1] * dimension + axis] - origin;
      const b = nodes[cellNodes[first + 2] * dimension + axis] - origin;
      const c = dimension === 3 ? nodes[cellNodes[first + 3] * dimension + axis] - origin : 0;
      for (let i = 0, at = 0; i < count; i++, at += dimension) {
        coordinates[start + i] =
          origin + (a * points[at] + b * points[at + 1] + c * points[at + dimension - 1]);
      }
    }
  }

  private placeOnOther(cell: number, start: number): void {
    const { dimension } = this.mesh;
    this.quadrature.placeOnCell(this.mesh, cell);
    const { count, points } = this.quadrature;
    for (let axis = 0; axis < dimension; axis++) {
      const coordinates = this.axes[axis];
      for (let i = 0; i < count; i++) coordinates[start + i] = points[i * dimension + axis];
    }
  }
}

/** Summed as differences from the first value, so that a uniform region is uniform to the bit. */
function averageBatch(
  values: Float64Array,
  weights: Float64Array,
  starts: Int32Array,
  count: number,
  averages: Float64Array,
  at: number,
  stride: number,
): void {
  for (let cell = 0; cell < count; cell++) {
    const first = values[starts[cell]];
    const end = starts[cell + 1];
    let sum = 0;
    for (let i = starts[cell] + 1; i < end; i++) sum += weights[i] * (values[i] - first);
    averages[at + cell * stride] = first + sum;
  }
}
