import { cellKinds, KIND_COUNT } from "../mesh/curves/curves.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { PeriodicTransform } from "../mesh/periodic/transform.ts";
import { sharedArray } from "../mesh/shared-array.ts";
import { hilbertOrder } from "../mesh/topology/hilbert.ts";

/** Consecutive local indices. */
export interface Span {
  start: number;
  count: number;
}

export interface ShapeRun extends Span {
  /** See `KIND_COUNT`. */
  kind: number;
}

/** Consecutive local indices whose cells have one kind and one zone. */
export interface CellRun extends ShapeRun {
  zone: number;
}

/** A row of states that is another with its vectors rotated. */
export interface PeriodicGhost {
  from: number;
  to: number;
  transform: number;
}

/** The cells that one engine holds. A cell's *local index* is its index in the engine's arrays. */
export interface Domain {
  /** The mesh cell at each local index: first those that the engine steps, then ghosts that it only reads. */
  cells: Int32Array;
  ownedCount: number;
  /** The local index of each mesh cell, or -1. */
  localIndices: Int32Array;
  /** Zones are reconstructed one at a time, so that a caller can do other work in between. */
  zoneCount: number;
  runs: CellRun[];
  /** The sides of ghosts that face owned cells. Their face values come from the caller. */
  ghostSides: Int32Array;
  /** The ghosts that are rotated copies, whose local indices and sides the engine fills itself. */
  periodicGhosts?: { transforms: PeriodicTransform[]; states: PeriodicGhost[]; sides: PeriodicGhost[] };
}

/** `ghosts` must hold every other cell that an owned cell's stencils or faces reach. */
export function createDomain(mesh: Mesh, zones: Int32Array[], ghosts: Int32Array): Domain {
  const ownedCount = zones.reduce((sum, zone) => sum + zone.length, 0);
  const cells = new Int32Array(ownedCount + ghosts.length);
  const runs: CellRun[] = [];
  let start = 0;
  const kinds = cellKinds(mesh);
  for (let kind = 0; kind < KIND_COUNT; kind++) {
    zones.forEach((zoneCells, zone) => {
      let end = start;
      for (const cell of zoneCells) if (kinds[cell] === kind) cells[end++] = cell;
      if (end > start) runs.push({ zone, kind, start, count: end - start });
      start = end;
    });
  }
  cells.set(ghosts, ownedCount);
  const localIndices = sharedArray(Int32Array, mesh.cellCount).fill(-1);
  cells.forEach((cell, localIndex) => {
    localIndices[cell] = localIndex;
  });
  const ghostSides: number[] = [];
  for (const ghost of ghosts) {
    for (let side = mesh.cellSideStart[ghost]; side < mesh.cellSideStart[ghost + 1]; side++) {
      const localIndex = mesh.sideTwins[side] < 0 ? -1 : localIndices[mesh.sideCells[mesh.sideTwins[side]]];
      if (localIndex >= 0 && localIndex < ownedCount) ghostSides.push(side);
    }
  }
  return {
    cells,
    ownedCount,
    localIndices,
    zoneCount: zones.length,
    runs,
    ghostSides: Int32Array.from(ghostSides),
  };
}

export function wholeDomain(mesh: Mesh): Domain {
  return createDomain(mesh, [hilbertOrder(mesh)], new Int32Array(0));
}

/** Each kind's owned cells, of all zones together. */
export function shapeRuns({ runs }: Domain): ShapeRun[] {
  const byKind = new Map<number, ShapeRun>();
  for (const { kind, start, count } of runs) {
    const run = byKind.get(kind) ?? { kind, start, count: 0 };
    byKind.set(kind, { ...run, count: run.count + count });
  }
  return [...byKind.values()];
}

/** The local indices that two spans share. Its count is zero if there are none. */
export function overlap(a: Span, b: Span): Span {
  const start = Math.max(a.start, b.start);
  return { start, count: Math.max(0, Math.min(a.start + a.count, b.start + b.count) - start) };
}

/** Cuts a run into runs of at most `size` cells. */
export function splitRun<Run extends Span>(run: Run, size: number): Run[] {
  return Array.from({ length: Math.ceil(run.count / size) }, (_, i) => ({
    ...run,
    start: run.start + i * size,
    count: Math.min(size, run.count - i * size),
  }));
}
