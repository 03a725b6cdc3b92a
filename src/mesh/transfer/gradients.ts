import { GradientFit } from "../../common/algebra.ts";
import type { Mesh } from "../mesh.ts";
import { Simplices } from "./simplices.ts";

const MAX_HALVINGS = 4;

/** `width` averages for each cell of a mesh, and a test of whether one such row may appear between them. */
export interface CellValues {
  mesh: Mesh;
  values: Float64Array;
  width: number;
  isAllowed(row: Float64Array): boolean;
}

/** A linear function in each cell that keeps its average, and at each node the range of the cells there. */
export class Gradients {
  /** Three for each cell. */
  readonly centroids: Float64Array;
  private readonly source: CellValues;
  /** Three for each value. */
  private readonly gradients: Float64Array;
  private readonly least: Float64Array;
  private readonly greatest: Float64Array;
  private readonly normalEquations = new GradientFit();
  private readonly offset = new Float64Array(3);
  private readonly row: Float64Array;

  constructor(source: CellValues) {
    const { mesh, values, width } = source;
    const simplices = new Simplices(mesh);
    this.source = source;
    this.row = new Float64Array(width);
    this.centroids = new Float64Array(3 * mesh.cellCount);
    this.gradients = new Float64Array(3 * values.length);
    this.least = new Float64Array((width * mesh.nodes.length) / mesh.dimension).fill(Infinity);
    this.greatest = new Float64Array(this.least.length).fill(-Infinity);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      simplices.placeOn(cell);
      this.centroids.set(simplices.centroid, 3 * cell);
      for (let at = mesh.cellNodeStart[cell]; at < mesh.cellNodeStart[cell + 1]; at++) {
        for (let i = 0, to = width * mesh.cellNodes[at]; i < width; i++, to++) {
          this.least[to] = Math.min(this.least[to], values[width * cell + i]);
          this.greatest[to] = Math.max(this.greatest[to], values[width * cell + i]);
        }
      }
    }
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      this.fit(cell);
      this.limit(cell);
      for (let tries = 1; tries <= MAX_HALVINGS && !this.isAllowed(cell); tries++) {
        for (let at = 3 * width * cell; at < 3 * width * (cell + 1); at++)
          this.gradients[at] = tries < MAX_HALVINGS ? this.gradients[at] / 2 : 0;
      }
    }
  }

  /** The cell's values at a point, until the next call. */
  at(cell: number, x: number, y: number, z: number): Float64Array {
    const { centroids, gradients, row } = this;
    const { values, width } = this.source;
    const dx = x - centroids[3 * cell];
    const dy = y - centroids[3 * cell + 1];
    const dz = z - centroids[3 * cell + 2];
    for (let i = 0, at = width * cell; i < width; i++, at++)
      row[i] = values[at] + gradients[3 * at] * dx + gradients[3 * at + 1] * dy + gradients[3 * at + 2] * dz;
    return row;
  }

  private atNode(cell: number, node: number): Float64Array {
    const { nodes, dimension } = this.source.mesh;
    const at = node * dimension;
    return this.at(cell, nodes[at], nodes[at + 1], dimension === 3 ? nodes[at + 2] : 0);
  }

  /** Least squares over the neighbours across faces, weighted by 1/distance². */
  private fit(cell: number): void {
    const { normalEquations, offset, centroids, gradients } = this;
    const { mesh, values, width } = this.source;
    normalEquations.clear();
    for (let side = mesh.cellSideStart[cell]; side < mesh.cellSideStart[cell + 1]; side++) {
      if (mesh.sideTwins[side] < 0) continue;
      const other = mesh.sideCells[mesh.sideTwins[side]];
      for (let axis = 0; axis < 3; axis++)
        offset[axis] = centroids[3 * other + axis] - centroids[3 * cell + axis];
      const weight = 1 / (offset[0] ** 2 + offset[1] ** 2 + offset[2] ** 2);
      normalEquations.add(offset, weight);
      for (let axis = 0; axis < 3; axis++) {
        const lever = weight * offset[axis];

        for (let i = 0; i < width; i++)
          gradients[3 * (width * cell + i) + axis] +=
            lever * (values[width * other + i] - values[width * cell + i]);
      }
    }
    normalEquations.solve(gradients, 3 * width * cell, 3 * width * (cell + 1));
  }

  /** Kuzmin's vertex-based limiter. */
  private limit(cell: number): void {
    const { mesh, values, width } = this.source;
    for (let corner = mesh.cellNodeStart[cell]; corner < mesh.cellNodeStart[cell + 1]; corner++) {
      const node = mesh.cellNodes[corner];
      const row = this.atNode(cell, node);
      for (let i = 0, at = width * cell; i < width; i++, at++) {
        const bounded = Math.min(
          Math.max(row[i], this.least[width * node + i]),
          this.greatest[width * node + i],
        );
        if (bounded === row[i]) continue;
        for (let axis = 0; axis < 3; axis++)
          this.gradients[3 * at + axis] *= (bounded - values[at]) / (row[i] - values[at]);
      }
    }
  }

  private isAllowed(cell: number): boolean {
    const { mesh, isAllowed } = this.source;
    for (let corner = mesh.cellNodeStart[cell]; corner < mesh.cellNodeStart[cell + 1]; corner++)
      if (!isAllowed(this.atNode(cell, mesh.cellNodes[corner]))) return false;
    return true;
  }
}
