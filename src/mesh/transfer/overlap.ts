import type { Simplices } from "./simplices.ts";

/** A corner whose weight is this small lies on the face. */
const ON_FACE = 1e-12;
/** Each cut puts one more corner on one of four faces. */
const MAX_CUTS = 16;

/** The part that two cells share, found exactly by cutting one simplex along the faces of another. */
export class Overlap {
  volume = 0;
  /** The volume times the centroid. */
  readonly moment = new Float64Array(3);
  private readonly cornerCount: number;
  /** A stack of pieces. Each has, for each corner, its four weights on the corners of the other simplex. */
  private readonly pieces = new Float64Array(16 * (MAX_CUTS + 1));
  /** Over the pieces that are left: each corner's weights times the piece's share of the whole. */
  private readonly sums = new Float64Array(4);

  constructor(dimension: number) {
    this.cornerCount = dimension + 1;
  }

  find(own: Simplices, other: Simplices): void {
    const { sums, moment, cornerCount } = this;
    this.volume = moment[0] = moment[1] = moment[2] = 0;
    for (let j = 0; j < other.count; j++) {
      for (let i = 0; i < own.count; i++) {
        if (!this.weigh(own, i, other, j)) continue;
        sums[0] = sums[1] = sums[2] = sums[3] = 0;
        this.cut(0, 0, 1);
        const scale = (own.volumes[i] * Math.sign(other.volumes[j])) / cornerCount;
        for (let k = 0; k < cornerCount; k++) {
          this.volume += scale * sums[k];
          for (let axis = 0; axis < 3; axis++)
            moment[axis] += scale * sums[k] * other.corners[12 * j + 3 * k + axis];
        }
      }
    }
  }

  /** Makes simplex `i` the first piece. Returns false if a face of the other parts them. */
  private weigh({ corners }: Simplices, i: number, other: Simplices, j: number): boolean {
    const { pieces, cornerCount } = this;
    const { inverses } = other;
    let insideOf = 0;
    for (let corner = 0; corner < cornerCount; corner++) {
      const x = corners[12 * i + 3 * corner] - other.corners[12 * j];
      const y = corners[12 * i + 3 * corner + 1] - other.corners[12 * j + 1];
      const z = corners[12 * i + 3 * corner + 2] - other.corners[12 * j + 2];
      let rest = 1;
      for (let k = cornerCount - 1; k >= 0; k--) {
        const row = 9 * j + 3 * k - 3;
        const weight = k > 0 ? inverses[row] * x + inverses[row + 1] * y + inverses[row + 2] * z : rest;
        rest -= weight;
        pieces[4 * corner + k] = Math.abs(weight) > ON_FACE ? weight : 0;
        if (weight > ON_FACE) insideOf |= 1 << k;
      }
    }
    return insideOf === (1 << cornerCount) - 1;
  }

  /** Keeps what lies inside this face and the later ones. A cut through an edge parts a simplex in two. */
  private cut(at: number, face: number, fraction: number): void {
    const { pieces, cornerCount, sums } = this;
    const end = at + 4 * cornerCount;
    while (face < cornerCount) {
      let inside = -1;
      let outside = -1;
      for (let corner = at; corner < end; corner += 4) {
        if (pieces[corner + face] > 0) inside = corner;
        else if (pieces[corner + face] < 0) outside = corner;
      }
      if (inside < 0) return;
      if (outside < 0) {
        face++;
        continue;
      }
      const along = pieces[inside + face] / (pieces[inside + face] - pieces[outside + face]);
      for (let i = at; i < end; i++) pieces[i + 16] = pieces[i];
      for (let k = 0; k < cornerCount; k++) {
        const crossing =
          k === face ? 0 : pieces[inside + k] + along * (pieces[outside + k] - pieces[inside + k]);
        pieces[inside + 16 + k] = pieces[outside + k] = crossing;
      }
      this.cut(at + 16, face, fraction * (1 - along));
      fraction *= along;
    }
    for (let corner = at; corner < end; corner += 4) {
      for (let k = 0; k < cornerCount; k++) sums[k] += fraction * pieces[corner + k];
    }
  }
}
