import { sideFace } from "../geometry/geometry.ts";
import type { Mesh } from "../mesh.ts";

/**
 * Finds sides by their nodes. Each node has a small hash table of the faces whose lowest node it is, so
 * look-ups stay near each other in memory and take constant time however many cells meet at a node.
 */
export class FaceTable {
  private readonly mesh: Mesh;
  private readonly slotStart: Int32Array;
  private readonly slots: Int32Array;
  private readonly wanted = new Int32Array(4);
  private readonly held = new Int32Array(4);

  constructor(mesh: Mesh) {
    this.mesh = mesh;
    const nodeCount = mesh.nodes.length / mesh.dimension;
    const slotStart = new Int32Array(nodeCount + 1);
    for (let side = 0; side < mesh.sideCells.length; side++) {
      slotStart[lowest(this.wanted, this.readSide(side, this.wanted)) + 1]++;
    }
    // Spare slots keep probes short, and end each search.
    for (let node = 0; node < nodeCount; node++) {
      slotStart[node + 1] += slotStart[node] + (slotStart[node + 1] >> 2) + 1;
    }
    this.slotStart = slotStart;
    this.slots = new Int32Array(slotStart[nodeCount]).fill(-1);
  }

  /** Returns the first side added with the same nodes, which may be this one. */
  add(side: number): number {
    const slot = this.slotOfWanted(this.readSide(side, this.wanted));
    if (this.slots[slot] < 0) this.slots[slot] = side;
    return this.slots[slot];
  }

  /** A side with the nodes `nodes[start .. end)`, in any order, or -1. */
  find(nodes: ArrayLike<number>, start: number, end: number): number {
    if (!(end - start >= 2 && end - start <= 4)) return -1;
    for (let at = start; at < end; at++) {
      if (!(nodes[at] >= 0 && nodes[at] < this.slotStart.length - 1)) return -1;
      this.wanted[at - start] = nodes[at];
    }
    return this.slots[this.slotOfWanted(end - start)];
  }

  /** Writes a side's nodes and returns their number. */
  readSide(side: number, nodes: Int32Array): number {
    const { mesh } = this;
    const face = sideFace(mesh, side);
    const start = mesh.cellNodeStart[mesh.sideCells[side]];
    for (let corner = 0; corner < face.length; corner++) nodes[corner] = mesh.cellNodes[start + face[corner]];
    return face.length;
  }

  private slotOfWanted(count: number): number {
    const { wanted, slots } = this;
    const node = lowest(wanted, count);
    const start = this.slotStart[node];
    const end = this.slotStart[node + 1];
    let hash = 0;
    for (let corner = 0; corner < count; corner++) {
      const mixed = Math.imul(wanted[corner], 0x9e3779b1);
      hash = (hash + (mixed ^ (mixed >>> 15))) | 0;
    }
    let slot = start + ((hash >>> 2) % (end - start));
    while (slots[slot] >= 0 && !this.isWanted(slots[slot], count)) slot = slot + 1 < end ? slot + 1 : start;
    return slot;
  }

  private isWanted(side: number, count: number): boolean {
    if (this.readSide(side, this.held) !== count) return false;
    for (let corner = 0; corner < count; corner++) {
      if (positionOf(this.held[corner], this.wanted, count) < 0) return false;
    }
    return true;
  }
}

function lowest(nodes: Int32Array, count: number): number {
  let least = nodes[0];
  for (let corner = 1; corner < count; corner++) least = Math.min(least, nodes[corner]);
  return least;
}

export function positionOf(node: number, nodes: Int32Array, count: number): number {
  for (let corner = 0; corner < count; corner++) if (nodes[corner] === node) return corner;
  return -1;
}
