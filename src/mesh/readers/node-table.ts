import { checkNodeLimit } from "../limits.ts";
import type { ByteReader } from "./byte-reader.ts";
import { NumberList } from "./lists.ts";

export function checkNodeCount(reader: ByteReader, count: number, leastBytes: number): number {
  checkNodeLimit(reader.checkCount(count, leastBytes, "nodes"), reader.location);
  return count;
}

/** Nodes by their numbers in the file, which may be sparse, unsorted and too many for a Map. */
export class NodeTable {
  /** Three per node. */
  readonly coordinates = new NumberList(Float64Array);
  private readonly tags = new NumberList(Float64Array);
  private slots = new Int32Array(16).fill(-1);

  get count(): number {
    return this.tags.length;
  }

  add(reader: ByteReader, tag: number, x: number, y: number, z: number): void {
    if (!(Number.isFinite(x) && Number.isFinite(y) && Number.isFinite(z))) {
      throw reader.fault(`node ${tag} is at (${x}, ${y}, ${z}), which is not finite. Export the mesh again.`);
    }
    const slot = this.slotOf(tag);
    if (this.slots[slot] >= 0) {
      const at = 3 * this.slots[slot];
      if ([x, y, z].every((value, axis) => value === this.coordinates.values[at + axis])) return;
      throw reader.fault(
        `node ${tag} is listed twice, at different locations. Give each node its own number.`,
      );
    }
    this.slots[slot] = this.count;
    this.tags.push(tag);
    this.coordinates.push(x);
    this.coordinates.push(y);
    this.coordinates.push(z);
    if (2 * this.count > this.slots.length) this.grow();
  }

  /** The node's place in `coordinates`, or -1. */
  find(tag: number): number {
    return this.slots[this.slotOf(tag)];
  }

  /** Dense numbers are their own slots. Others collide now and then, and probe by double hashing. */
  private slotOf(tag: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = tag & mask;
    while (slots[slot] >= 0 && this.tags.values[slots[slot]] !== tag) {
      const mixed = Math.imul(tag ^ (tag / 65521), 0x9e3779b1);
      slot = (slot + ((mixed ^ (mixed >>> 15)) | 1)) & mask;
    }
    return slot;
  }

  private grow(): void {
    this.slots = new Int32Array(2 * this.slots.length).fill(-1);
    for (let node = 0; node < this.count; node++) this.slots[this.slotOf(this.tags.values[node])] = node;
  }
}
