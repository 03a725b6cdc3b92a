import type { Mesh } from "../mesh/mesh.ts";
import type { Trail } from "./trail.ts";
import { Unfolding } from "./unfolding.ts";

/** Distances within this factor go by the order of the walk, so that rounding does not part congruent cells. */
const SAME = 1 + 1e-7;

/**
 * Walks outward from a cell through faces, nearest centre first, so that it never crosses a body.
 * Each cell that it meets is an *entry*; across periodic sides one cell may be several entries.
 */
export class Neighbourhood {
  readonly cells: Int32Array;
  /** Three per entry: the periodic shift, and the shifted centre less the first cell's, or its unfolded twin. */
  readonly shifts: Float64Array;
  readonly offsets: Float64Array;
  /** Squared, in the metric given to `start`. */
  readonly distances: Float64Array;
  /** The entries taken so far, nearest first, without the first cell. */
  readonly taken: Int32Array;
  takenCount = 0;
  /** If set, it hears of each cell that a walk takes. */
  trail: Trail | undefined;
  /** Unless zero, squared distances are divided by the ratio of volumes to this power, and so count cells. */
  grading = 0;
  private readonly mesh: Mesh;
  /** Each cell's latest entry; stale values show by `cells` not pointing back. */
  private readonly latestEntry: Int32Array;
  private readonly earlierEntry: Int32Array;
  /** The side through which each entry was met. */
  private readonly doors: Int32Array;
  private readonly heap: Int32Array;
  private readonly unfolding: Unfolding;
  private isUnfolded = false;
  private heapSize = 0;
  private entryCount = 0;
  private metric: Float64Array = new Float64Array(9);

  constructor(mesh: Mesh, mostTaken: number) {
    const capacity = 6 * (mostTaken + 2);
    this.mesh = mesh;
    this.cells = new Int32Array(capacity);
    this.shifts = new Float64Array(3 * capacity);
    this.offsets = new Float64Array(3 * capacity);
    this.distances = new Float64Array(capacity);
    this.taken = new Int32Array(mostTaken);
    this.latestEntry = new Int32Array(mesh.cellCount);
    this.earlierEntry = new Int32Array(capacity);
    this.doors = new Int32Array(capacity);
    this.heap = new Int32Array(capacity);
    this.unfolding = new Unfolding(mesh, capacity);
  }

  /** Distance is the length of `metric` (3 × 3, by rows) times the offset. With the cell's map from reference space, the walk unfolds. */
  start(cell: number, metric: Float64Array, toPhysical?: Float64Array): void {
    this.metric = metric;
    this.isUnfolded = toPhysical !== undefined;
    if (toPhysical) this.unfolding.maps.set(toPhysical);
    this.cells[0] = cell;
    this.latestEntry[cell] = 0;
    this.earlierEntry[0] = -1;
    this.entryCount = 1;
    this.takenCount = 0;
    this.heapSize = 0;
    this.meetNeighbours(0);
  }

  /** Infinite when no cell is left. */
  nextDistance(): number {
    return this.heapSize > 0 ? this.distances[this.heap[0]] : Number.POSITIVE_INFINITY;
  }

  takeNext(): number {
    const { taken, distances } = this;
    const entry = this.popNearest();
    let slot = this.takenCount++;
    for (; slot > 0 && distances[taken[slot - 1]] > SAME * distances[entry]; slot--)
      taken[slot] = taken[slot - 1];
    taken[slot] = entry;
    if (this.trail) this.record(this.trail, entry);
    this.meetNeighbours(entry);
    return entry;
  }

  private record(trail: Trail, entry: number): void {
    const from = this.mesh.sideCells[this.doors[entry]];
    trail.add(this.cells[entry], from, this.doors[entry] - this.mesh.cellSideStart[from]);
    if (this.earlierEntry[entry] >= 0) trail.isWrapped = true;
  }

  private meetNeighbours(from: number): void {
    const { cellSideStart, sideTwins, sideCells, sideShifts, shifts: periods, dimension } = this.mesh;
    const { shifts, cells } = this;
    for (let side = cellSideStart[cells[from]]; side < cellSideStart[cells[from] + 1]; side++) {
      if (sideTwins[side] < 0) continue;
      const entry = this.entryCount;
      const period = sideShifts[side] * dimension;
      cells[entry] = sideCells[sideTwins[side]];
      this.doors[entry] = side;
      shifts[3 * entry] = shifts[3 * from] + periods[period];
      shifts[3 * entry + 1] = shifts[3 * from + 1] + periods[period + 1];
      if (dimension === 3) shifts[3 * entry + 2] = shifts[3 * from + 2] + periods[period + 2];
      if (!this.isNew(entry)) continue;
      if (this.isUnfolded) this.unfolding.place(entry, from, side, this.offsets);
      else this.findOffset(entry);
      this.add(entry);
    }
  }

  private isNew(entry: number): boolean {
    const { shifts, cells, earlierEntry } = this;
    const cell = cells[entry];
    const latest = this.latestEntry[cell];
    earlierEntry[entry] = latest < entry && cells[latest] === cell ? latest : -1;
    for (let other = earlierEntry[entry]; other >= 0; other = earlierEntry[other]) {
      const gap =
        Math.abs(shifts[3 * other] - shifts[3 * entry]) +
        Math.abs(shifts[3 * other + 1] - shifts[3 * entry + 1]) +
        Math.abs(shifts[3 * other + 2] - shifts[3 * entry + 2]);
      if (gap < 0.1 * this.mesh.cellDiameters[cell]) return false;
    }
    return true;
  }

  private findOffset(entry: number): void {
    const { cellCentroids, dimension } = this.mesh;
    const { offsets, shifts, cells } = this;
    const to = cells[entry] * dimension;
    const from = cells[0] * dimension;
    const at = 3 * entry;
    offsets[at] = cellCentroids[to] - cellCentroids[from] + shifts[at];
    offsets[at + 1] = cellCentroids[to + 1] - cellCentroids[from + 1] + shifts[at + 1];
    if (dimension === 3) offsets[at + 2] = cellCentroids[to + 2] - cellCentroids[from + 2] + shifts[at + 2];
  }

  private add(entry: number): void {
    const { offsets, metric: m, heap, distances } = this;
    const cell = this.cells[entry];
    const x = offsets[3 * entry];
    const y = offsets[3 * entry + 1];
    const z = offsets[3 * entry + 2];
    const u = m[0] * x + m[1] * y + m[2] * z;
    const v = m[3] * x + m[4] * y + m[5] * z;
    const w = m[6] * x + m[7] * y + m[8] * z;
    const { cellVolumes } = this.mesh;
    let distance = u * u + v * v + w * w;
    if (this.grading > 0) distance *= (cellVolumes[this.cells[0]] / cellVolumes[cell]) ** this.grading;
    distances[entry] = distance;
    this.latestEntry[cell] = entry;
    this.entryCount++;
    let slot = this.heapSize++;
    for (; slot > 0 && distances[heap[(slot - 1) >> 1]] > SAME * distance; slot = (slot - 1) >> 1) {
      heap[slot] = heap[(slot - 1) >> 1];
    }
    heap[slot] = entry;
  }

  private popNearest(): number {
    const { heap, distances } = this;
    const nearest = heap[0];
    const size = --this.heapSize;
    const moved = heap[size];
    let slot = 0;
    for (let child = 1; child < size; child = 2 * slot + 1) {
      if (child + 1 < size && SAME * distances[heap[child + 1]] < distances[heap[child]]) child++;
      if (SAME * distances[heap[child]] >= distances[moved]) break;
      heap[slot] = heap[child];
      slot = child;
    }
    heap[slot] = moved;
    return nearest;
  }
}
