import { squareRepeatedly } from "../nodes.ts";
import type { Tetrahedralization } from "./tetrahedralization.ts";
import { tetThinness } from "./thinness.ts";

/** Even permutations of a cell's corners that bring each of its edges first. */
const EDGE_ORDERS = [
  [0, 1, 2, 3],
  [0, 2, 3, 1],
  [0, 3, 1, 2],
  [1, 2, 0, 3],
  [1, 3, 2, 0],
  [2, 3, 0, 1],
];
/** Every triangulation of a polygon with up to five corners is a fan. */
const LONGEST_RING = 5;
/** Keeps rounding error from deciding a flip. */
const REQUIRED_GAIN = 1 - 1e-6;

/** Reconnects a few cells at a time wherever that lowers the sum of thinness^(2^squarings). The boundary stays. */
export class TetFlipper {
  private readonly gradients = new Float64Array(16);
  private readonly mesh: Tetrahedralization;
  private readonly points: Float64Array;
  private readonly squarings: number;

  constructor(mesh: Tetrahedralization, points: Float64Array, squarings: number) {
    this.mesh = mesh;
    this.points = points;
    this.squarings = squarings;
  }

  /** One pass over the cells whose inscribed diameter is below `diameter`. */
  improve(diameter: number): void {
    const tolerated = squareRepeatedly(1 / diameter, this.squarings);
    for (let cell = 0; cell < this.mesh.slotCount; cell++) {
      if (this.mesh.corners[4 * cell] < 0 || this.cost(this.mesh.corners, 4 * cell) < tolerated) continue;
      if (EDGE_ORDERS.some((order) => this.removeEdge(cell, order))) continue;
      for (let corner = 0; corner < 4; corner++) if (this.removeFace(4 * cell + corner)) break;
    }
  }

  /** Swaps the n cells round an edge for 2 (n - 2), on both sides of a triangulation of their ring. */
  private removeEdge(first: number, order: number[]): boolean {
    const { corners, twins } = this.mesh;
    const bottom = corners[4 * first + order[0]];
    const top = corners[4 * first + order[1]];
    const ring = [corners[4 * first + order[2]]];
    const cells = [first];
    for (let next = corners[4 * first + order[3]]; next !== ring[0]; ) {
      const twin = twins[corners.indexOf(ring[ring.length - 1], 4 * cells[cells.length - 1])];
      if (twin < 0 || cells.length === LONGEST_RING) return false;
      ring.push(next);
      cells.push(twin >> 2);
      next = corners[twin];
    }
    const size = ring.length;
    const budget = this.budget(cells);
    const fanCount = size === LONGEST_RING ? size : size - 2;
    for (let hub = 0; hub < fanCount; hub++) {
      const fan: number[] = [];
      for (let step = 1; step + 1 < size; step++) {
        const from = ring[(hub + step) % size];
        const to = ring[(hub + step + 1) % size];
        fan.push(ring[hub], from, to, top, ring[hub], to, from, bottom);
      }
      if (this.swapWithin(budget, cells, fan)) return true;
    }
    return false;
  }

  /** Swaps the two cells on a face for three round the line between their tips. */
  private removeFace(side: number): boolean {
    const { corners, twins } = this.mesh;
    const twin = twins[side];
    if (twin < 0) return false;
    const [a, b, c] = this.mesh.faceNodes(side);
    const top = corners[side];
    const bottom = corners[twin];
    const cells = [side >> 2, twin >> 2];
    return this.swapWithin(this.budget(cells), cells, [
      bottom,
      top,
      a,
      b,
      bottom,
      top,
      b,
      c,
      bottom,
      top,
      c,
      a,
    ]);
  }

  private budget(cells: number[]): number {
    let total = 0;
    for (const cell of cells) total += this.cost(this.mesh.corners, 4 * cell);
    return REQUIRED_GAIN * total;
  }

  private swapWithin(budget: number, cells: number[], newCorners: number[]): boolean {
    let total = 0;
    for (let first = 0; first < newCorners.length; first += 4) {
      total += this.cost(newCorners, first);
      if (total >= budget) return false;
    }
    this.mesh.replace(cells, newCorners);
    return true;
  }

  private cost(corners: ArrayLike<number>, first: number): number {
    const { points, gradients, squarings } = this;
    return squareRepeatedly(tetThinness(points, corners, first, gradients), squarings);
  }
}
