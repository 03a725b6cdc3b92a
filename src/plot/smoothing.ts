import { cellsRoundNodes } from "../analysis/geometry.ts";
import { GradientFit } from "../common/algebra.ts";
import type { Cells } from "../mesh/mesh.ts";
import { hangingPoints } from "./edges.ts";
import { sectionOf } from "./section.ts";

/** The mean of each cell's nodes: its centroid, for a simplex or a parallelepiped. */
export function cellCentres({ dimension, nodes, cellShapes, cellNodeStart, cellNodes }: Cells): Float64Array {
  return new Float64Array(dimension * cellShapes.length).map((_, index) => {
    const cell = Math.floor(index / dimension);
    let sum = 0;
    for (let corner = cellNodeStart[cell]; corner < cellNodeStart[cell + 1]; corner++) {
      sum += nodes[dimension * cellNodes[corner] + (index % dimension)];
    }
    return sum / (cellNodeStart[cell + 1] - cellNodeStart[cell]);
  });
}

/**
 * Values at the nodes, from a plane fitted to the cells round each and kept within their range.
 * A plain mean would make the contours of a smooth field wobble on an irregular mesh.
 */
export function nodeValues(mesh: Cells, cellValues: Float64Array): Float64Array {
  const { dimension, nodes } = mesh;
  const { start, cells } = cellsRoundNodes(mesh);
  const fit = new LinearFit(dimension, cellCentres(mesh), cellValues);
  const values = new Float64Array(nodes.length / dimension).map((_, node) => {
    fit.solve(cells, start[node], start[node + 1]);
    let value = fit.meanValue;
    for (let axis = 0; axis < dimension; axis++) {
      value += fit.gradient[axis] * (nodes[dimension * node + axis] - fit.centre[axis]);
    }
    return Math.min(fit.greatest, Math.max(fit.least, value));
  });
  // A node at a jump of level has cells on one side only, and contours must meet there.
  if (dimension === 2)
    for (const [a, b, middle] of hangingPoints(sectionOf(mesh))) values[middle] = (values[a] + values[b]) / 2;
  return values;
}

/** The length of the gradient in each cell, from its nodes' values. */
export function gradientSizes(mesh: Cells, cellValues: Float64Array): Float64Array {
  const fit = new LinearFit(mesh.dimension, mesh.nodes, nodeValues(mesh, cellValues));
  return cellValues.map((_, cell) => {
    fit.solve(mesh.cellNodes, mesh.cellNodeStart[cell], mesh.cellNodeStart[cell + 1]);
    return Math.hypot(fit.gradient[0], fit.gradient[1], fit.gradient[2]);
  });
}

/** The least-squares linear function through some of a set of samples. */
class LinearFit {
  readonly centre = new Float64Array(3);
  readonly gradient = new Float64Array(3);
  meanValue = 0;
  least = 0;
  greatest = 0;
  private readonly fit = new GradientFit();
  private readonly offset = new Float64Array(3);

  constructor(
    private readonly dimension: number,
    private readonly positions: Float64Array,
    private readonly values: Float64Array,
  ) {}

  solve(samples: Int32Array, first: number, end: number): void {
    const { dimension, positions, values, centre, gradient, fit, offset } = this;
    this.summarise(samples, first, end);
    gradient.fill(0);
    if (!(this.greatest > this.least)) return;
    fit.clear();
    for (let index = first; index < end; index++) {
      for (let axis = 0; axis < dimension; axis++) {
        offset[axis] = positions[dimension * samples[index] + axis] - centre[axis];
        gradient[axis] += offset[axis] * (values[samples[index]] - this.meanValue);
      }
      fit.add(offset, 1);
    }
    fit.solve(gradient);
  }

  private summarise(samples: Int32Array, first: number, end: number): void {
    const { dimension, positions, values, centre } = this;
    centre.fill(0);
    this.meanValue = 0;
    this.least = Infinity;
    this.greatest = -Infinity;
    for (let index = first; index < end; index++) {
      const sample = samples[index];
      this.meanValue += values[sample] / (end - first);
      this.least = Math.min(this.least, values[sample]);
      this.greatest = Math.max(this.greatest, values[sample]);
      for (let axis = 0; axis < dimension; axis++)
        centre[axis] += positions[dimension * sample + axis] / (end - first);
    }
  }
}
