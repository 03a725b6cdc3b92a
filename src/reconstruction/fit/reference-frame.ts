import { invert3x3 } from "../../common/algebra.ts";
import type { CurvedFaces } from "../../mesh/curves/cell-blend.ts";
import { curvedFaces } from "../../mesh/curves/curves.ts";
import type { Radius } from "../../mesh/geometry/cell-quadrature.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { SHAPES } from "../../mesh/shapes.ts";

/** Each shape's regular cell, centred on the mean of its corners. */
export const REFERENCE_CORNERS: readonly Float64Array[] = SHAPES.map(({ corners }) =>
  Float64Array.from(
    corners.flatMap((corner) =>
      corner.map((x, axis) => x - corners.reduce((sum, other) => sum + other[axis], 0) / corners.length),
    ),
  ),
);

export const IDENTITY = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);

/** Σ ξ² along each axis. By symmetry the mixed sums vanish. */
const CORNER_SPREADS = SHAPES.map(({ dimension }, shape) =>
  [0, 1, 2].map((axis) =>
    REFERENCE_CORNERS[shape].reduce((s, x, i) => s + (i % dimension === axis ? x * x : 0), 0),
  ),
);

/** For each face of each regular cell, the unit vector toward its centre. */
const FACE_DIRECTIONS = SHAPES.map(({ dimension, faces }, shape) =>
  faces.map((face) => {
    const sums = [0, 1, 2].map((axis) =>
      axis < dimension
        ? face.reduce((sum, corner) => sum + REFERENCE_CORNERS[shape][corner * dimension + axis], 0)
        : 0,
    );
    return sums.map((sum) => sum / Math.hypot(...sums));
  }),
);

/** The affine map that takes one cell as near as it can go to its shape's regular cell. */
export class ReferenceFrame {
  /** Takes physical offsets to reference space; 3 × 3 by rows in either dimension. */
  readonly toReference = new Float64Array(9);
  readonly toPhysical = new Float64Array(9);
  /** The cell's own corners in reference space. */
  readonly corners = new Float64Array(24);
  /** Its curved faces there, if it has any. */
  curved: CurvedFaces | undefined;
  /** On a revolved mesh, in reference space. */
  radius: Radius | undefined;
  /** 1 for a regular cell, about half its aspect ratio for a long one. */
  stretch = 1;
  private readonly mesh: Mesh;
  readonly origin = new Float64Array(3);
  private readonly noShift = new Float64Array(3);
  private shapeIndex = 0;

  constructor(mesh: Mesh) {
    this.mesh = mesh;
  }

  placeOn(cell: number): void {
    const { nodes, cellNodes, cellNodeStart, cellShapes, dimension } = this.mesh;
    const { toPhysical, toReference, origin } = this;
    this.shapeIndex = cellShapes[cell];
    const regular = REFERENCE_CORNERS[this.shapeIndex];
    const start = cellNodeStart[cell];
    const cornerCount = cellNodeStart[cell + 1] - start;
    for (let i = 0; i < 9; i++) toPhysical[i] = IDENTITY[i];
    for (let row = 0; row < dimension; row++) {
      let sum = 0;
      for (let corner = 0; corner < cornerCount; corner++)
        sum += nodes[cellNodes[start + corner] * dimension + row];
      origin[row] = sum / cornerCount;
      for (let column = 0; column < dimension; column++) {
        let moment = 0;
        for (let corner = 0; corner < cornerCount; corner++) {
          const x = nodes[cellNodes[start + corner] * dimension + row] - origin[row];
          moment += x * regular[corner * dimension + column];
        }
        toPhysical[3 * row + column] = moment / CORNER_SPREADS[this.shapeIndex][column];
      }
    }
    invert3x3(toPhysical, toReference);
    this.radius = this.mesh.radii && [origin[1], toPhysical[3], toPhysical[4]];
    let forward = 0;
    let backward = 0;
    for (let i = 0; i < (dimension === 2 ? 6 : 9); i++) {
      forward += toPhysical[i] ** 2;
      backward += toReference[i] ** 2;
    }
    this.stretch = Math.sqrt(forward * backward) / dimension;
    this.mapCorners(cell, this.noShift, 0, this.corners, 0, 1);
    this.curved = this.mapCurved(cell);
  }

  /** Any cell's curved faces in reference space. */
  mapCurved(cell: number): CurvedFaces | undefined {
    const curved = curvedFaces(this.mesh, cell);
    return (
      curved && {
        degree: curved.degree,
        offsets: curved.offsets.map((vectors) => vectors && this.mapVectors(vectors)),
      }
    );
  }

  private mapVectors(vectors: Float64Array): Float64Array {
    const mapped = new Float64Array(vectors.length);
    // Moving them by the origin cancels its subtraction exactly.
    this.mapPoints(vectors, vectors.length / this.mesh.dimension, this.origin, 0, mapped);
    return mapped;
  }

  /** As `mapCorners`, for any points. */
  mapPoints(points: Float64Array, count: number, shifts: Float64Array, row: number, out: Float64Array): void {
    const { dimension } = this.mesh;
    const { toReference: m, origin } = this;
    const [dx, dy, dz] = [
      shifts[3 * row] - origin[0],
      shifts[3 * row + 1] - origin[1],
      shifts[3 * row + 2] - origin[2],
    ];
    const [xx, xy, xz, yx, yy, yz, zx, zy, zz] = [m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7], m[8]];
    for (let at = 0; at < count * dimension; at += dimension) {
      const x = points[at] + dx;
      const y = points[at + 1] + dy;
      const z = dimension === 3 ? points[at + 2] + dz : 0;
      out[at] = xx * x + xy * y + xz * z;
      out[at + 1] = yx * x + yy * y + yz * z;
      if (dimension === 3) out[at + 2] = zx * x + zy * y + zz * z;
    }
  }

  /** Writes any cell's corners in reference space, `step` apart, after moving it by row `row` of `shifts`. */
  mapCorners(
    cell: number,
    shifts: Float64Array,
    row: number,
    out: Float64Array,
    start: number,
    step: number,
  ): void {
    const { nodes, cellNodes, cellNodeStart, dimension } = this.mesh;
    const { toReference: m, origin } = this;
    for (let i = cellNodeStart[cell], o = start; i < cellNodeStart[cell + 1]; i++, o += dimension * step) {
      const node = cellNodes[i] * dimension;
      const x = nodes[node] - origin[0] + shifts[3 * row];
      const y = nodes[node + 1] - origin[1] + shifts[3 * row + 1];
      const z = dimension === 3 ? nodes[node + 2] - origin[2] + shifts[3 * row + 2] : 0;
      out[o] = m[0] * x + m[1] * y + m[2] * z;
      out[o + step] = m[3] * x + m[4] * y + m[5] * z;
      if (dimension === 3) out[o + 2 * step] = m[6] * x + m[7] * y + m[8] * z;
    }
  }

  /** The linear function of reference space that equals the product of a physical offset with `vector`. */
  onReference(vector: number[]): number[] {
    return vector.map((_, column) =>
      vector.reduce((sum, x, row) => sum + x * this.toPhysical[3 * row + column], 0),
    );
  }

  /** How far, in reference space, any neighbour of this frame's cell lies from straight beyond its face. */
  misalignment(cell: number): number {
    const { cellSideStart, sideTwins, sideCells, sideShifts, shifts, cellCentroids, dimension } = this.mesh;
    const squares = FACE_DIRECTIONS[this.shapeIndex].map((direction, face) => {
      const side = cellSideStart[cell] + face;
      if (sideTwins[side] < 0) return 0;
      const [neighbour, shift] = [sideCells[sideTwins[side]] * dimension, sideShifts[side] * dimension];
      let [along, square] = [0, 0];
      for (let row = 0; row < dimension; row++) {
        let offset = 0;
        for (let axis = 0; axis < dimension; axis++) {
          const x = cellCentroids[neighbour + axis] + shifts[shift + axis] - this.origin[axis];
          offset += this.toReference[3 * row + axis] * x;
        }
        along += offset * direction[row];
        square += offset ** 2;
      }
      return square - along ** 2;
    });
    return Math.sqrt(Math.max(0, ...squares));
  }

  /** Whether the map takes the cell exactly onto the regular one, as it does every simplex. */
  isExact(): boolean {
    if (this.curved) return false;
    return REFERENCE_CORNERS[this.shapeIndex].every((x, i) => Math.abs(x - this.corners[i]) < 1e-11);
  }
}
