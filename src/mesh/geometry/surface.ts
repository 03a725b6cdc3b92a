import type { Mesh } from "../mesh.ts";
import { BoxTree } from "../search/box-tree.ts";
import { faceAreaVector, localCorners, sideFace } from "./geometry.ts";

/** How far a curve may lie from a straight face on it, as a fraction of the face. A circle of six faces has 0.134. */
export const BULGE = 0.15;
/** A fraction of a cell's width within which two faces count as touching. */
const NEARNESS = 0.01;
/** Faces face each other if the cosine between their normals is below this. */
const OPPOSED = -0.7;

/** A mesh's boundary faces, by position. Points and normals have three numbers, also in 2D. */
export class Surface {
  readonly sides: Int32Array;
  readonly centres: Float64Array;
  readonly normals: Float64Array;
  /** Each face's longest edge. */
  readonly sizes: Float64Array;
  /** `NEARNESS` times the cell's diameter or the face's shortest edge, whichever is less. */
  readonly tolerances: Float64Array;
  /** Each face's box takes in its bulge and its tolerance. */
  readonly tree: BoxTree;
  private readonly box = new Float64Array(6);

  constructor(mesh: Mesh) {
    const { sideTwins } = mesh;
    let count = 0;
    for (let side = 0; side < sideTwins.length; side++) if (sideTwins[side] < 0) count++;
    this.sides = new Int32Array(count);
    for (let side = 0, face = 0; face < count; side++) if (sideTwins[side] < 0) this.sides[face++] = side;
    this.centres = new Float64Array(3 * count);
    this.normals = new Float64Array(3 * count);
    this.sizes = new Float64Array(count);
    this.tolerances = new Float64Array(count);
    const boxes = new Float64Array(6 * count);
    const corners = new Float64Array(24);
    const vector = new Float64Array(3);
    for (let face = 0; face < count; face++) this.measure(mesh, face, boxes, corners, vector);
    this.tree = new BoxTree(boxes);
  }

  /** Visits the faces that face `face` within a bulge of a point on it. `gap` is the point's height over their plane. */
  forEachOpposed(face: number, point: ArrayLike<number>, visit: (other: number, gap: number) => void): void {
    const { box, normals, centres } = this;
    for (let axis = 0; axis < 3; axis++) {
      const margin = BULGE * this.sizes[face] * Math.abs(normals[3 * face + axis]);
      box[axis] = point[axis] - margin;
      box[axis + 3] = point[axis] + margin;
    }
    this.tree.forEachMeeting(box, (other) => {
      let cosine = 0;
      let gap = 0;
      for (let axis = 0; axis < 3; axis++) {
        cosine += normals[3 * face + axis] * normals[3 * other + axis];
        gap += (point[axis] - centres[3 * other + axis]) * normals[3 * other + axis];
      }
      if (cosine < OPPOSED) visit(other, gap);
    });
  }

  /** Whether a face's centre lies on the outer side of another's plane. */
  isInFront(face: number, other: number): boolean {
    const { centres, normals } = this;
    const heights = [0, 1, 2].map(
      (axis) => (centres[3 * face + axis] - centres[3 * other + axis]) * normals[3 * other + axis],
    );
    return heights[0] + heights[1] + heights[2] > 0;
  }

  private measure(
    mesh: Mesh,
    face: number,
    boxes: Float64Array,
    corners: Float64Array,
    vector: Float64Array,
  ): void {
    const { dimension } = mesh;
    const cell = mesh.sideCells[this.sides[face]];
    const faceCorners = sideFace(mesh, this.sides[face]);
    localCorners(mesh, cell, corners);
    const area = faceAreaVector(corners, faceCorners, vector);
    let shortest = mesh.cellDiameters[cell];
    for (let corner = 0; corner < faceCorners.length; corner++) {
      const from = dimension * faceCorners[corner];
      const to = dimension * faceCorners[(corner + 1) % faceCorners.length];
      let square = 0;
      for (let axis = 0; axis < dimension; axis++) square += (corners[to + axis] - corners[from + axis]) ** 2;
      shortest = Math.min(shortest, Math.sqrt(square));
      this.sizes[face] = Math.max(this.sizes[face], Math.sqrt(square));
    }
    this.tolerances[face] = NEARNESS * shortest;
    const first = dimension * mesh.cellNodes[mesh.cellNodeStart[cell]];
    for (let axis = 0; axis < dimension; axis++) {
      let sum = 0;
      let least = Infinity;
      let most = -Infinity;
      for (let corner = 0; corner < faceCorners.length; corner++) {
        const x = corners[dimension * faceCorners[corner] + axis];
        sum += x;
        least = Math.min(least, x);
        most = Math.max(most, x);
      }
      const origin = mesh.nodes[first + axis];
      const margin = (BULGE * this.sizes[face] * Math.abs(vector[axis])) / area + this.tolerances[face];
      this.normals[3 * face + axis] = vector[axis] / area;
      this.centres[3 * face + axis] = origin + sum / faceCorners.length;
      boxes[6 * face + axis] = origin + least - margin;
      boxes[6 * face + axis + 3] = origin + most + margin;
    }
  }
}
