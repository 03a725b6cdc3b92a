import { distance } from "../geometry/geometry.ts";
import type { Mesh } from "../mesh.ts";
import { composed, NO_TURN, type Turn, turnPoint, turnVector } from "./transform.ts";

/** Two products of turns that agree this well, in angle and relative to the mesh's size, are one. */
const SAME = 1e-5;

/** Turned copies of the cells near a mesh's turned sides. They are numbered on from the mesh's own cells. */
export class Copies {
  /** The first is no turn. */
  readonly turns: Turn[] = [NO_TURN];
  /** By copy: the cell of the mesh, and an index into `turns`. */
  readonly originals: number[] = [];
  readonly turnIndices: number[] = [];
  private readonly mesh: Mesh;
  private readonly numbers = new Map<number, number>();
  /** By turn, then by row of the mesh's shifts. */
  private readonly products: number[][] = [];

  /** Takes all copies within `layers` faces of the mesh. */
  constructor(mesh: Mesh, layers: number) {
    const { cellSideStart, sideCells, sideShifts } = mesh;
    this.mesh = mesh;
    for (let side = 0; side < sideCells.length; side++)
      if (mesh.turns?.[sideShifts[side]]) this.addBeyond(0, side);
    for (let layer = 1, next = 0; layer < layers; layer++) {
      for (const end = this.originals.length; next < end; next++) {
        const cell = this.originals[next];
        for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++)
          this.addBeyond(this.turnIndices[next], side);
      }
    }
  }

  /** The cell or copy that lies beyond a side of the mesh when that is turned so, or -1. */
  beyond(turn: number, side: number): number {
    const next = this.turnBeyond(turn, side);
    if (next < 0) return -1;
    const cell = this.mesh.sideCells[this.mesh.sideTwins[side]];
    return next === 0 ? cell : (this.numbers.get(next * this.mesh.cellCount + cell) ?? -1);
  }

  private addBeyond(turn: number, side: number): void {
    const { sideCells, sideTwins, cellCount } = this.mesh;
    const next = this.turnBeyond(turn, side);
    if (next < 0 || this.beyond(turn, side) >= 0) return;
    this.numbers.set(next * cellCount + sideCells[sideTwins[side]], cellCount + this.originals.length);
    this.originals.push(sideCells[sideTwins[side]]);
    this.turnIndices.push(next);
  }

  private turnBeyond(turn: number, side: number): number {
    const row = this.mesh.sideShifts[side];
    if (this.mesh.sideTwins[side] < 0) return -1;
    if (row === 0) return turn;
    this.products[turn] ??= [];
    this.products[turn][row] ??= this.productOf(turn, row);
    return this.products[turn][row];
  }

  private productOf(turn: number, row: number): number {
    const { turns, shifts, dimension, bounds } = this.mesh;
    const tolerance = SAME * distance(bounds.min, bounds.max);
    const step = turns?.[row];
    if (!step) {
      // Copies keep the mesh's shifts, so they are periodic only along their axis.
      const shift = [...shifts.subarray(row * dimension, (row + 1) * dimension)];
      return distance(turnVector(this.turns[turn], shift), shift) < tolerance ? turn : -1;
    }
    // A full circle of sectors comes back to the mesh itself.
    const product = composed(this.turns[turn], step);
    const known = this.turns.findIndex(
      (other) =>
        distance(other.matrix.flat(), product.matrix.flat()) < SAME &&
        distance(turnPoint(other, bounds.min), turnPoint(product, bounds.min)) < tolerance,
    );
    return known >= 0 ? known : this.turns.push(product) - 1;
  }
}
