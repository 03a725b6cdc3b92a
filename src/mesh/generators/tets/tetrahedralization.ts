/** The face opposite each corner, ordered so that the face followed by that corner is positively oriented. */
// biome-ignore format: one face per group
export const FACE_CORNERS = [1, 3, 2,  0, 2, 3,  0, 3, 1,  0, 1, 2];

/** Positively oriented tetrahedra that can be swapped for others. Side `4c + k` of cell `c` is opposite its corner `k`. */
export class Tetrahedralization {
  /** A vacant cell's first corner is -1. */
  corners: Int32Array;
  /** The same face in the neighbour, or -1. */
  twins: Int32Array;
  /** Cells in use or vacant. */
  slotCount = 0;
  private readonly vacant: number[] = [];
  /** A hash table of the sides that wait for a twin during `replace`. */
  private waiting = new Int32Array(0);

  constructor(capacity: number) {
    this.corners = new Int32Array(4 * capacity);
    this.twins = new Int32Array(4 * capacity);
  }

  /** Node `index` (0 to 2) of a side. */
  faceNode(side: number, index: number): number {
    return this.corners[(side & ~3) + FACE_CORNERS[3 * (side & 3) + index]];
  }

  /** Swaps `cells` for new ones, given by four corners each, and returns one of those. */
  replace(cells: readonly number[], newCorners: readonly number[]): number {
    const mask = (4 << (32 - Math.clz32(newCorners.length + cells.length))) - 1;
    if (this.waiting.length <= mask) this.waiting = new Int32Array(mask + 1);
    this.waiting.fill(-1, 0, mask + 1);
    for (const cell of cells) this.corners[4 * cell] = -1;
    for (const cell of cells) {
      for (let side = 4 * cell; side < 4 * cell + 4; side++) {
        const twin = this.twins[side];
        if (twin >= 0 && this.corners[twin & ~3] >= 0) this.pair(twin, mask);
      }
      this.vacant.push(cell);
    }
    let cell = -1;
    for (let first = 0; first < newCorners.length; first += 4) {
      cell = this.vacant.pop() ?? this.addSlot();
      for (let corner = 0; corner < 4; corner++) this.corners[4 * cell + corner] = newCorners[first + corner];
      for (let corner = 0; corner < 4; corner++) this.pair(4 * cell + corner, mask);
    }
    return cell;
  }

  /** The corners of the cells in use. */
  cellNodes(): Int32Array {
    const nodes = new Int32Array(4 * (this.slotCount - this.vacant.length));
    let filled = 0;
    for (let side = 0; side < 4 * this.slotCount; side++) {
      if (this.corners[side & ~3] >= 0) nodes[filled++] = this.corners[side];
    }
    return nodes;
  }

  /** The nodes of each face that has no twin. */
  boundaryFaces(): number[][] {
    const faces: number[][] = [];
    for (let side = 0; side < 4 * this.slotCount; side++) {
      if (this.twins[side] < 0 && this.corners[side & ~3] >= 0) faces.push(this.faceNodes(side));
    }
    return faces;
  }

  faceNodes(side: number): number[] {
    return [this.faceNode(side, 0), this.faceNode(side, 1), this.faceNode(side, 2)];
  }

  /** Links a side to the waiting one with the same nodes, or leaves it waiting. */
  private pair(side: number, mask: number): void {
    const { waiting, twins } = this;
    const a = this.faceNode(side, 0);
    const b = this.faceNode(side, 1);
    const c = this.faceNode(side, 2);
    let slot = (Math.imul(a + b + c + 31 * (a ^ b ^ c), 0x9e3779b1) >>> 10) & mask;
    for (; waiting[slot] >= 0; slot = (slot + 1) & mask) {
      const other = waiting[slot];
      const d = this.faceNode(other, 0);
      const e = this.faceNode(other, 1);
      const f = this.faceNode(other, 2);
      if (
        (a === d && b === f && c === e) ||
        (a === e && b === d && c === f) ||
        (a === f && b === e && c === d)
      ) {
        twins[side] = other;
        twins[other] = side;
        return;
      }
    }
    waiting[slot] = side;
    twins[side] = -1;
  }

  private addSlot(): number {
    if (4 * this.slotCount === this.corners.length) {
      this.corners = doubled(this.corners);
      this.twins = doubled(this.twins);
    }
    return this.slotCount++;
  }
}

function doubled(array: Int32Array): Int32Array {
  const longer = new Int32Array(2 * array.length);
  longer.set(array);
  return longer;
}
