import { distance } from "../geometry/geometry.ts";
import type { Mesh } from "../mesh.ts";
import {
  composed,
  IDENTITY_TRANSFORM,
  type PeriodicTransform,
  rotateVector,
  transformPoint,
} from "./transform.ts";

/** Two products of transforms that agree this well, in angle and relative to the mesh's size, are one. */
const SAME = 1e-5;

/** Rotated or mirrored copies of the cells near the sides that have a transform. They are numbered on from the mesh's own cells. */
export class Copies {
  /** The first is no transform. */
  readonly transforms: PeriodicTransform[] = [IDENTITY_TRANSFORM];
  /** By copy: the cell of the mesh, and an index into `transforms`. */
  readonly originals: number[] = [];
  readonly transformIndices: number[] = [];
  private readonly mesh: Mesh;
  private readonly numbers = new Map<number, number>();
  /** By transform, then by row of the mesh's shifts. */
  private readonly products: number[][] = [];

  /** Takes all copies within `layers` faces of the mesh. */
  constructor(mesh: Mesh, layers: number) {
    const { cellSideStart, sideCells, sideShifts } = mesh;
    this.mesh = mesh;
    for (let side = 0; side < sideCells.length; side++)
      if (mesh.transforms?.[sideShifts[side]]) this.addBeyond(0, side);
    for (let layer = 1, next = 0; layer < layers; layer++) {
      for (const end = this.originals.length; next < end; next++) {
        const cell = this.originals[next];
        for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++)
          this.addBeyond(this.transformIndices[next], side);
      }
    }
  }

  /** The cell or copy that lies beyond a side of the mesh when that is rotated so, or -1. */
  beyond(transform: number, side: number): number {
    const next = this.transformBeyond(transform, side);
    if (next < 0) return -1;
    const cell = this.mesh.sideCells[this.mesh.sideTwins[side]];
    return next === 0 ? cell : (this.numbers.get(next * this.mesh.cellCount + cell) ?? -1);
  }

  private addBeyond(transform: number, side: number): void {
    const { sideCells, sideTwins, cellCount } = this.mesh;
    const next = this.transformBeyond(transform, side);
    if (next < 0 || this.beyond(transform, side) >= 0) return;
    this.numbers.set(next * cellCount + sideCells[sideTwins[side]], cellCount + this.originals.length);
    this.originals.push(sideCells[sideTwins[side]]);
    this.transformIndices.push(next);
  }

  private transformBeyond(transform: number, side: number): number {
    const row = this.mesh.sideShifts[side];
    if (this.mesh.sideTwins[side] < 0) return -1;
    if (row === 0) return transform;
    this.products[transform] ??= [];
    this.products[transform][row] ??= this.productOf(transform, row);
    return this.products[transform][row];
  }

  private productOf(transform: number, row: number): number {
    const { transforms, shifts, dimension, bounds } = this.mesh;
    const tolerance = SAME * distance(bounds.min, bounds.max);
    const step = transforms?.[row];
    if (!step) {
      // Copies keep the mesh's shifts, so they are periodic only along their axis.
      const shift = [...shifts.subarray(row * dimension, (row + 1) * dimension)];
      return distance(rotateVector(this.transforms[transform], shift), shift) < tolerance ? transform : -1;
    }
    // A full circle of sectors comes back to the mesh itself.
    const product = composed(this.transforms[transform], step);
    const known = this.transforms.findIndex(
      (other) =>
        distance(other.matrix.flat(), product.matrix.flat()) < SAME &&
        distance(transformPoint(other, bounds.min), transformPoint(product, bounds.min)) < tolerance,
    );
    return known >= 0 ? known : this.transforms.push(product) - 1;
  }
}
