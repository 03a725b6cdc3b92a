import { isCurvedCell } from "../../mesh/curves/curves.ts";
import type { Mesh } from "../../mesh/mesh.ts";

/** Two cells are alike if a similarity takes each corner this near to its twin, in inscribed diameters. */
const TOLERANCE = 1e-8;
/** Coordinates are hashed on a far coarser grid, set off from round numbers, so that rounding seldom parts twins. */
const GRID = 2 ** 16;
const GRID_OFFSET = 0.382;

function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b) ^ (hash >>> 7);
}

/** Room for open addressing, at most half full. */
const tableSize = (entries: number): number => 2 ** Math.ceil(Math.log2(2 * entries + 2));

/** A cell's corners in a frame of its own, which no translation, rotation or scaling changes. */
class OwnFrame {
  readonly coordinates = new Float64Array(21);
  count = 0;
  private readonly mesh: Mesh;

  constructor(mesh: Mesh) {
    this.mesh = mesh;
  }

  placeOn(cell: number): void {
    const { nodes, cellNodes, cellNodeStart, cellDiameters, dimension } = this.mesh;
    const { coordinates: c } = this;
    const origin = cellNodes[cellNodeStart[cell]] * dimension;
    let count = 0;
    for (let i = cellNodeStart[cell] + 1; i < cellNodeStart[cell + 1]; i++) {
      for (let axis = 0; axis < dimension; axis++)
        c[count++] = (nodes[cellNodes[i] * dimension + axis] - nodes[origin + axis]) / cellDiameters[cell];
    }
    this.count = count;
    this.project();
    // Rings are alike only if their corners are as far from the axis, too.
    for (let i = cellNodeStart[cell]; this.mesh.radii && i < cellNodeStart[cell + 1]; i++)
      c[this.count++] = nodes[2 * cellNodes[i] + 1] / cellDiameters[cell];
  }

  /** Takes the first edge as x, and the side of it on which the next corner lies as y. */
  private project(): void {
    const { coordinates: c, count } = this;
    const is3d = this.mesh.dimension === 3;
    const length = Math.sqrt(c[0] ** 2 + c[1] ** 2 + (is3d ? c[2] ** 2 : 0));
    const ax = c[0] / length;
    const ay = c[1] / length;
    if (!is3d) {
      for (let at = 0; at < count; at += 2) {
        const along = ax * c[at] + ay * c[at + 1];
        c[at + 1] = ax * c[at + 1] - ay * c[at];
        c[at] = along;
      }
      return;
    }
    const az = c[2] / length;
    const nx = ay * c[5] - az * c[4];
    const ny = az * c[3] - ax * c[5];
    const nz = ax * c[4] - ay * c[3];
    const height = Math.sqrt(nx * nx + ny * ny + nz * nz);
    for (let at = 0; at < count; at += 3) {
      const x = c[at];
      const y = c[at + 1];
      const z = c[at + 2];
      c[at] = ax * x + ay * y + az * z;
      c[at + 1] = ((ny * az - nz * ay) * x + (nz * ax - nx * az) * y + (nx * ay - ny * ax) * z) / height;
      c[at + 2] = (nx * x + ny * y + nz * z) / height;
    }
  }

  hash(): number {
    let hash = this.count;
    for (let i = 0; i < this.count; i++)
      hash = mix(hash, Math.floor(this.coordinates[i] * GRID + GRID_OFFSET));
    return hash;
  }

  matches(other: OwnFrame): boolean {
    for (let i = 0; i < this.count; i++) {
      if (!(Math.abs(this.coordinates[i] - other.coordinates[i]) <= TOLERANCE)) return false;
    }
    return this.count === other.count;
  }
}

/** For each cell, the first cell that is similar to it, corner for corner. A curved cell is like no other. */
export function firstSimilarCells(mesh: Mesh): Int32Array {
  const mask = tableSize(mesh.cellCount) - 1;
  // Each slot holds a hash, and one more than its first cell.
  const table = new Int32Array(2 * (mask + 1));
  const [own, other] = [new OwnFrame(mesh), new OwnFrame(mesh)];
  const firsts = new Int32Array(mesh.cellCount);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    firsts[cell] = cell;
    if (isCurvedCell(mesh, cell)) continue;
    own.placeOn(cell);
    const hash = own.hash();
    let slot = hash & mask;
    for (; table[2 * slot + 1] > 0; slot = (slot + 1) & mask) {
      if (table[2 * slot] !== hash) continue;
      other.placeOn(table[2 * slot + 1] - 1);
      if (own.matches(other)) break;
    }
    table[2 * slot] = hash;
    table[2 * slot + 1] ||= cell + 1;
    firsts[cell] = table[2 * slot + 1] - 1;
  }
  return firsts;
}

/** Hashes each cell's label with its neighbours', with the way in which they are joined to it, and with its walls. */
export function withNeighbours(mesh: Mesh, labels: Int32Array, walls?: Uint8Array): Int32Array {
  const { cellSideStart, sideTwins, sideCells, sideTwinCorners } = mesh;
  const wider = new Int32Array(labels.length);
  for (let cell = 0; cell < labels.length; cell++) {
    let hash = mix(1, labels[cell]);
    for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++) {
      const twin = sideTwins[side];
      if (twin < 0) hash = mix(hash, -1 - (walls?.[cell] ?? 0));
      else {
        const joint = 4 * (twin - cellSideStart[sideCells[twin]]) + sideTwinCorners[side];
        hash = mix(mix(hash, joint), labels[sideCells[twin]]);
      }
    }
    wider[cell] = hash;
  }
  return wider;
}

/** Numbers the distinct labels from 0, in place, and returns how many cells have each. */
export function countLabels(labels: Int32Array): Int32Array {
  const mask = tableSize(labels.length) - 1;
  const table = new Int32Array(2 * (mask + 1));
  const counts = new Int32Array(labels.length);
  let distinct = 0;
  for (let cell = 0; cell < labels.length; cell++) {
    let slot = labels[cell] & mask;
    while (table[2 * slot + 1] > 0 && table[2 * slot] !== labels[cell]) slot = (slot + 1) & mask;
    table[2 * slot] = labels[cell];
    table[2 * slot + 1] ||= ++distinct;
    labels[cell] = table[2 * slot + 1] - 1;
    counts[labels[cell]]++;
  }
  return counts;
}
