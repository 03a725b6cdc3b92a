import type { Sampler } from "../../expression/evaluate.ts";
import { BATCH } from "../../expression/evaluate.ts";
import { isCurvedCell } from "../../mesh/curves/curves.ts";
import { CellQuadrature } from "../../mesh/geometry/cell-quadrature.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { SHAPE_INDEX } from "../../mesh/shapes.ts";
import { subdivide } from "./subdivision.ts";

/** Two rules that differ by this fraction of a cell's own range have met a feature that neither resolves. */
const MAX_DISAGREEMENT = 3e-3;
/** The two rules may agree by chance, so a cell that spans this fraction of the mesh's range is subdivided anyway. */
const MAX_SPAN = 0.5;
/** Of an output's range over the mesh. A smaller feature counts for nothing. */
const NEGLIGIBLE = 1e-7;

/**
 * Each output's average over each cell, cell after cell. The rule is exact up to `degree`, and a cell that holds a jump or a
 * narrow peak is subdivided.
 */
export function cellAverages(mesh: Mesh, degree: number, sampler: Sampler, time: number): Float64Array {
  const width = sampler.outputs.length;
  sampler.inputs[3].fill(time);
  const [lows, highs] = [Infinity, -Infinity].map((start) =>
    new Float64Array(mesh.cellCount * width).fill(start),
  );
  const averages = ruleAverages(mesh, degree, sampler, lows, highs);
  // Between them, the two rules have a point in any ball half a cell across. A centred jump splits only one of them evenly.
  const isSimplicial = mesh.cellNodes.length === mesh.cellCount * (mesh.dimension + 1);
  const others = ruleAverages(
    mesh,
    isSimplicial ? (degree < 5 ? 5 : 2) : ([9, 7, 5][(degree >> 1) - 1] ?? 9),
    sampler,
    lows,
    highs,
  );
  const ranges = Array.from({ length: width }, (_, output) => {
    let [low, high] = [Infinity, -Infinity];
    for (let at = output; at < lows.length; at += width)
      [low, high] = [Math.min(low, lows[at]), Math.max(high, highs[at])];
    return [low, high];
  });
  const floors = ranges.map(([low, high]) =>
    Math.max(NEGLIGIBLE * (high - low), 1e-13 * Math.max(-low, high)),
  );
  const widest = ranges.map(([low, high], output) => Math.max(MAX_SPAN * (high - low), floors[output]));
  const unresolved = new Uint8Array(mesh.cellCount);
  for (let at = 0; at < averages.length; at++) {
    const span = highs[at] - lows[at];
    const allowed = Math.max(MAX_DISAGREEMENT * span, floors[at % width]);
    if (span > widest[at % width] || Math.abs(averages[at] - others[at]) > allowed)
      unresolved[Math.floor(at / width)] = 1;
  }
  if (unresolved.includes(1)) subdivide(mesh, sampler, unresolved, floors, averages);
  return averages;
}

/** By one rule. It widens `lows` and `highs` to the values at its points. */
export function ruleAverages(
  mesh: Mesh,
  degree: number,
  sampler: Sampler,
  lows?: Float64Array,
  highs?: Float64Array,
): Float64Array {
  const { cellCount } = mesh;
  const { inputs, outputs } = sampler;
  const placer = new PointPlacer(mesh, degree, inputs);
  const averages = new Float64Array(cellCount * outputs.length);
  const starts = new Int32Array(BATCH + 1);
  const cellsPerBatch = Math.floor(BATCH / placer.maxPoints);
  for (let first = 0; first < cellCount; first += cellsPerBatch) {
    const count = Math.min(cellsPerBatch, cellCount - first);
    for (let i = 0; i < count; i++) starts[i + 1] = placer.place(first + i, starts[i]);
    sampler.run(starts[count]);
    for (let output = 0; output < outputs.length; output++) {
      const values = outputs[output];
      for (let cell = 0, at = first * outputs.length + output; cell < count; cell++, at += outputs.length) {
        // Summed as differences from the first value, so that a uniform region is uniform to the bit.
        const base = values[starts[cell]];
        let [sum, low, high] = [0, base, base];
        for (let i = starts[cell] + 1; i < starts[cell + 1]; i++) {
          sum += placer.weights[i] * (values[i] - base);
          if (values[i] < low) low = values[i];
          if (values[i] > high) high = values[i];
        }
        averages[at] = base + sum;
        if (lows && low < lows[at]) lows[at] = low;
        if (highs && high > highs[at]) highs[at] = high;
      }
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
