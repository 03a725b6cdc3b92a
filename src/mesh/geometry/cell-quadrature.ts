import { addBlend, blendWeights, type CurvedFaces, cubeWeights } from "../curves/cell-blend.ts";
import { curvedFaces } from "../curves/curves.ts";
import type { Mesh } from "../mesh.ts";
import { SHAPES, type Shape } from "../shapes.ts";
import { gaussLegendre, placePoints, type Rule, ruleFrom } from "./quadrature.ts";

/** The distance from the axis, as a linear function of a rule's two coordinates. */
export type Radius = readonly [constant: number, alongX: number, alongY: number];

const OWN_RADIUS: Radius = [0, 0, 1];

/** A Gauss product rule on the square or cube that maps multilinearly onto a shape. */
interface CellRule extends Rule {
  /** For each axis of the cube, the corner weights' derivatives along it. */
  readonly derivatives: readonly Rule[];
  readonly cubePoints: number[][];
  /** By the degree of curved faces, once needed: `blendWeights` for the points, then for each axis. */
  readonly blends: Float64Array[][][];
}

function cellRule(shape: Shape, degree: number): CellRule {
  const { dimension } = shape;
  // The map's Jacobian adds dimension − 1 to the degree along each axis.
  const count = Math.ceil((degree + dimension) / 2);
  const gauss = gaussLegendre(count);
  const axes = Array.from({ length: dimension }, (_, axis) => axis);
  const grid = Array.from({ length: count ** dimension }, (_, point) =>
    axes.map((axis) => Math.floor(point / count ** axis) % count),
  );
  const weights = grid.map((indices) => indices.reduce((product, i) => product * gauss.weights[i], 1));
  const cubePoints = grid.map((indices) => indices.map((i) => gauss.points[i]));
  const along = (axis: number): Rule =>
    ruleFrom(
      cubePoints.map((point) => cubeWeights(shape, point, axis)),
      weights,
    );
  return { ...along(-1), derivatives: axes.map(along), cubePoints, blends: [] };
}

/**
 * Points and weights that average polynomials up to `degree` exactly over one cell at a time. On a curved cell they
 * keep that order of accuracy.
 */
export class CellQuadrature {
  /** `dimension` coordinates per point, for the cell last placed. */
  readonly points: Float64Array;
  /** These sum to one. */
  readonly weights: Float64Array;
  count = 0;
  private readonly dimension: number;
  private readonly rules: (CellRule | undefined)[];
  private readonly tangents: Float64Array[];
  private readonly corners = new Float64Array(24);

  constructor(dimension: number, degree: number) {
    this.dimension = dimension;
    this.rules = SHAPES.map((shape) => (shape.dimension === dimension ? cellRule(shape, degree) : undefined));
    const most = Math.max(...this.rules.map((rule) => rule?.pointCount ?? 0));
    this.points = new Float64Array(most * dimension);
    this.weights = new Float64Array(most);
    this.tangents = Array.from({ length: dimension }, () => new Float64Array(most * dimension));
  }

  /** Places the rule on a cell of the mesh. */
  placeOnCell(mesh: Mesh, cell: number): void {
    const { dimension, corners, points } = this;
    const start = mesh.cellNodeStart[cell];
    // Work relative to the first node, which keeps the digits of a mesh far from the origin.
    const origin = mesh.cellNodes[start] * dimension;
    for (let corner = 0; corner < mesh.cellNodeStart[cell + 1] - start; corner++) {
      const node = mesh.cellNodes[start + corner] * dimension;
      for (let axis = 0; axis < dimension; axis++) {
        corners[corner * dimension + axis] = mesh.nodes[node + axis] - mesh.nodes[origin + axis];
      }
    }
    this.placeOnCorners(mesh.cellShapes[cell], corners, curvedFaces(mesh, cell));
    for (let point = 0; point < this.count; point++) {
      for (let axis = 0; axis < dimension; axis++)
        points[point * dimension + axis] += mesh.nodes[origin + axis];
    }
    if (mesh.radii) this.weighByRadius(OWN_RADIUS);
  }

  /** Makes a placed rule average over the ring that a 2D cell sweeps. `at` stands in for points that have been moved. */
  weighByRadius([constant, alongX, alongY]: Radius, at = this.points): void {
    const { weights, count } = this;
    let sum = 0;
    for (let q = 0; q < count; q++) {
      weights[q] *= constant + alongX * at[2 * q] + alongY * at[2 * q + 1];
      sum += weights[q];
    }
    for (let q = 0; q < count; q++) weights[q] /= sum;
  }

  /** Places the rule on a shape with these corners, and returns its signed volume. */
  placeOnCorners(shapeIndex: number, corners: Float64Array, curved?: CurvedFaces): number {
    const { dimension, tangents, weights } = this;
    const rule = this.rules[shapeIndex] as CellRule;
    this.count = rule.pointCount;
    placePoints(rule, corners, dimension, this.points);
    for (let axis = 0; axis < dimension; axis++) {
      placePoints(rule.derivatives[axis], corners, dimension, tangents[axis]);
    }
    if (curved) this.curve(shapeIndex, curved);
    const a = tangents[0];
    const b = tangents[1];
    const c = tangents[dimension - 1];
    let volume = 0;
    for (let point = 0, i = 0; point < rule.pointCount; point++, i += dimension) {
      const jacobian =
        dimension === 2
          ? a[i] * b[i + 1] - a[i + 1] * b[i]
          : a[i] * (b[i + 1] * c[i + 2] - b[i + 2] * c[i + 1]) +
            a[i + 1] * (b[i + 2] * c[i] - b[i] * c[i + 2]) +
            a[i + 2] * (b[i] * c[i + 1] - b[i + 1] * c[i]);
      weights[point] = jacobian * rule.weights[point];
      volume += weights[point];
    }
    for (let point = 0; point < rule.pointCount; point++) weights[point] /= volume;
    return volume;
  }

  private curve(shapeIndex: number, curved: CurvedFaces): void {
    const { blends, cubePoints } = this.rules[shapeIndex] as CellRule;
    const targets = [this.points, ...this.tangents];
    blends[curved.degree] ??= targets.map((_, i) =>
      blendWeights(SHAPES[shapeIndex], curved.degree, cubePoints, i - 1),
    );
    for (const [i, target] of targets.entries())
      addBlend(blends[curved.degree][i], curved, this.dimension, target);
  }
}
