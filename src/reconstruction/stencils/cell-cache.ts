import { isCurvedCell } from "../../mesh/curves/curves.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { constantOf, floatsAt, integersAt } from "../routines.ts";

const GEOMETRY = floatsAt("CACHED_GEOMETRY");
const TOPOLOGY = integersAt("CACHED_TOPOLOGY");
const PERIODS = floatsAt("PERIODS");
const FULL = constantOf("MAX_CACHED") - constantOf("MAX_ENTRIES");

/** Whether a cell's moments follow from its corners by the formula for simplices. */
export const isPlainSimplex = (mesh: Mesh, cell: number): boolean =>
  mesh.cellNodeStart[cell + 1] - mesh.cellNodeStart[cell] === mesh.dimension + 1 &&
  !mesh.radii &&
  !isCurvedCell(mesh, cell);

/**
 * Copies the cells that walks meet into WebAssembly's memory, which could not hold a whole large mesh on each thread.
 * Consecutive cells have much the same neighbours, so each is copied about once. src/reconstruction/wasm/walk.ts has the layout.
 */
export class CellCache {
  private readonly mesh: Mesh;
  /** By mesh cell. A stale slot shows by not pointing back. */
  private slots: Int32Array;
  /** Other nodes in the mesh mean other cells. */
  private nodes: Float64Array | undefined;
  private count = 0;

  constructor(mesh: Mesh) {
    this.mesh = mesh;
    this.slots = new Int32Array(mesh.cellCount);
  }

  /** Forgets all cells, as it must once another cache has used the memory. */
  clear(): void {
    const { shifts, dimension, nodes, cellCount } = this.mesh;
    this.count = 0;
    this.nodes = nodes;
    if (this.slots.length < cellCount) this.slots = new Int32Array(cellCount);
    for (let at = 0; at < (3 * shifts.length) / dimension; at++)
      PERIODS[at] = at % 3 < dimension ? shifts[Math.floor(at / 3) * dimension + (at % 3)] : 0;
  }

  /** The slot of a walk's first cell. There is then room for the whole walk. */
  open(cell: number): number {
    if (this.count >= FULL || this.nodes !== this.mesh.nodes) this.clear();
    return this.slotOf(cell);
  }

  loadNeighbours(slot: number): void {
    const { cellSideStart, sideTwins, sideCells, sideShifts } = this.mesh;
    const first = TOPOLOGY[16 * slot + 2];
    const faceCount = cellSideStart[TOPOLOGY[16 * slot] + 1] - first;
    TOPOLOGY[16 * slot + 1] = faceCount;
    for (let face = 0; face < faceCount; face++) {
      const twin = sideTwins[first + face];
      TOPOLOGY[16 * slot + 4 + face] =
        twin < 0 ? -1 : 256 * this.slotOf(sideCells[twin]) + sideShifts[first + face];
    }
  }

  private slotOf(cell: number): number {
    const known = this.slots[cell];
    if (known < this.count && TOPOLOGY[16 * known] === cell) return known;
    const { mesh } = this;
    const { dimension, cellCentroids, nodes, cellNodes } = mesh;
    const slot = this.count++;
    const isSimplex = isPlainSimplex(mesh, cell);
    this.slots[cell] = slot;
    TOPOLOGY[16 * slot] = cell;
    TOPOLOGY[16 * slot + 1] = 0;
    TOPOLOGY[16 * slot + 2] = mesh.cellSideStart[cell];
    TOPOLOGY[16 * slot + 3] = isSimplex ? 1 : 0;
    copyPoint(cellCentroids, cell, dimension, 17 * slot);
    GEOMETRY[17 * slot + 3] = mesh.cellVolumes[cell];
    GEOMETRY[17 * slot + 4] = mesh.cellDiameters[cell];
    for (let corner = 0; isSimplex && corner <= dimension; corner++)
      copyPoint(nodes, cellNodes[mesh.cellNodeStart[cell] + corner], dimension, 17 * slot + 5 + 3 * corner);
    return slot;
  }
}

function copyPoint(points: Float64Array, index: number, dimension: number, to: number): void {
  GEOMETRY[to] = points[dimension * index];
  GEOMETRY[to + 1] = points[dimension * index + 1];
  GEOMETRY[to + 2] = dimension === 3 ? points[dimension * index + 2] : 0;
}
