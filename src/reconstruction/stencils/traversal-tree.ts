import type { Mesh } from "../../mesh/mesh.ts";

/** The cells that a fit looked at, and a way from its own cell to each. Step 0 is that cell. */
export class TraversalTree {
  /** By step: its cell, the earlier step that it is reached from, and that one's face toward it. */
  readonly cells: number[];
  readonly origins = [0];
  readonly faces = [0];
  /** The walk met a cell twice, round a periodic direction, so a cell does not tell its step. */
  isWrapped = false;
  private readonly steps: Map<number, number>;

  constructor(cell: number) {
    this.cells = [cell];
    this.steps = new Map([[cell, 0]]);
  }

  add(cell: number, from: number, face: number): void {
    if (this.steps.has(cell)) return;
    this.steps.set(cell, this.cells.length);
    this.cells.push(cell);
    this.origins.push(this.stepOf(from));
    this.faces.push(face);
  }

  stepOf(cell: number): number {
    return this.steps.get(cell) as number;
  }

  /** Two numbers a step: 8 · origin + face, and the label of its cell. */
  route(labels: Int32Array): Int32Array {
    const route = new Int32Array(2 * this.cells.length);
    this.cells.forEach((cell, step) => {
      route[2 * step] = 8 * this.origins[step] + this.faces[step];
      route[2 * step + 1] = labels[cell];
    });
    return route;
  }
}

/**
 * Takes a route from another cell, and writes each step's cell. Given `labels`, it stops and returns false at
 * the first step that is not of the route's label.
 */
export function followRoute(
  { cellSideStart, sideTwins, sideCells }: Mesh,
  route: Int32Array,
  start: number,
  cells: Int32Array,
  labels?: Int32Array,
): boolean {
  cells[0] = start;
  if (labels && labels[start] !== route[1]) return false;
  for (let at = 2, step = 1; at < route.length; at += 2, step++) {
    const cell = sideCells[sideTwins[cellSideStart[cells[route[at] >> 3]] + (route[at] & 7)]];
    if (labels && labels[cell] !== route[at + 1]) return false;
    cells[step] = cell;
  }
  return true;
}
