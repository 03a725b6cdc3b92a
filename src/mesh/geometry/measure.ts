import type { Mesh } from "../mesh.ts";
import { SHAPES } from "../shapes.ts";
import type { SourceLocations } from "../source-location.ts";
import { CellQuadrature } from "./cell-quadrature.ts";
import { faceAreaVector, localCorners } from "./geometry.ts";

/** For each shape, the pairs of corners whose exchange mirrors it. */
const MIRROR_PAIRS = SHAPES.map(({ cubeCorners }) =>
  [0, 2, 4, 6].map((vertex) => cubeCorners.slice(vertex, vertex + 2)).filter(([a, b]) => a !== b),
);

/** A cell thinner than this fraction of its coordinates has no size but rounding error. */
const ROUNDING = 16 * Number.EPSILON;

/** Orients cells and fills in their volumes, centroids and diameters. */
export class CellMeasurer {
  private readonly mesh: Mesh;
  private readonly locations: SourceLocations;
  private readonly quadrature: CellQuadrature;
  private readonly corners = new Float64Array(24);
  private readonly vector = new Float64Array(3);
  private readonly centroid = new Float64Array(3);
  private isFolded = false;

  constructor(mesh: Mesh, locations: SourceLocations) {
    this.mesh = mesh;
    this.locations = locations;
    this.quadrature = new CellQuadrature(mesh.dimension, 1);
  }

  measure(cell: number): void {
    const { mesh } = this;
    let volume = this.place(cell);
    if (volume < 0) {
      this.mirror(cell);
      volume = this.place(cell);
    }
    mesh.cellVolumes[cell] = volume;
    this.measureDiameter(cell);
    const { dimension } = mesh;
    const origin = mesh.cellNodes[mesh.cellNodeStart[cell]] * dimension;
    for (let axis = 0; axis < dimension; axis++) {
      mesh.cellCentroids[cell * dimension + axis] = mesh.nodes[origin + axis] + this.centroid[axis];
    }
  }

  /** Returns the signed volume, and leaves the centroid relative to the first node. */
  private place(cell: number): number {
    const shape = this.mesh.cellShapes[cell];
    localCorners(this.mesh, cell, this.corners);
    return SHAPES[shape].corners.length === this.mesh.dimension + 1
      ? this.placeSimplex(shape)
      : this.integrate(shape);
  }

  /** The volume is that of the cone from the first face to the last corner. */
  private placeSimplex(shape: number): number {
    const { corners, vector } = this;
    const { dimension, faces } = SHAPES[shape];
    faceAreaVector(corners, faces[0], vector);
    let volume = 0;
    for (let axis = 0; axis < dimension; axis++) {
      volume -= (vector[axis] * corners[dimension * dimension + axis]) / dimension;
      let sum = 0;
      for (let corner = 1; corner <= dimension; corner++) sum += corners[corner * dimension + axis];
      this.centroid[axis] = sum / (dimension + 1);
    }
    this.isFolded = false;
    return volume;
  }

  private integrate(shape: number): number {
    const { dimension } = this.mesh;
    const volume = this.quadrature.placeOnCorners(shape, this.corners);
    const { points, weights, count } = this.quadrature;
    // The weights follow the Jacobian, which changes sign inside a tangled cell.
    this.isFolded = false;
    for (let point = 0; point < count; point++) this.isFolded ||= weights[point] < 0;
    for (let axis = 0; axis < dimension; axis++) {
      let mean = 0;
      for (let point = 0; point < count; point++) mean += weights[point] * points[point * dimension + axis];
      this.centroid[axis] = mean;
    }
    return volume;
  }

  private mirror(cell: number): void {
    const { cellNodes, cellNodeStart, cellShapes } = this.mesh;
    const start = cellNodeStart[cell];
    for (const pair of MIRROR_PAIRS[cellShapes[cell]]) {
      const node = cellNodes[start + pair[0]];
      cellNodes[start + pair[0]] = cellNodes[start + pair[1]];
      cellNodes[start + pair[1]] = node;
    }
  }

  private measureDiameter(cell: number): void {
    const { dimension, nodes, cellNodes, cellNodeStart, cellShapes, cellVolumes, cellDiameters } = this.mesh;
    let surface = 0;
    let smallestFace = Infinity;
    for (const face of SHAPES[cellShapes[cell]].faces) {
      const area = faceAreaVector(this.corners, face, this.vector);
      surface += area;
      smallestFace = Math.min(smallestFace, area);
    }
    let extent = dimension === 2 ? surface : Math.sqrt(surface);
    const origin = cellNodes[cellNodeStart[cell]] * dimension;
    for (let axis = 0; axis < dimension; axis++) extent = Math.max(extent, Math.abs(nodes[origin + axis]));
    const diameter = (2 * dimension * cellVolumes[cell]) / surface;
    if (!Number.isFinite(surface + cellVolumes[cell])) throw this.fault(cell, "is too large to measure");
    if (!(diameter > ROUNDING * extent)) {
      throw this.fault(
        cell,
        `has zero size (no ${dimension === 2 ? "area" : "volume"})${this.isFolded ? ", or is tangled" : ""}`,
      );
    }
    if (this.isFolded) throw this.fault(cell, "is tangled: it folds over itself");
    if (!(smallestFace > ROUNDING * surface)) throw this.fault(cell, "has a face of zero size");
    cellDiameters[cell] = diameter;
  }

  private fault(cell: number, what: string): Error {
    const { name } = SHAPES[this.mesh.cellShapes[cell]];
    return this.locations.cell(
      cell,
      `this ${name} ${what}. Its corners are ${this.locations.corners(cell)}. Mend its nodes, or mesh that region again.`,
    );
  }
}
