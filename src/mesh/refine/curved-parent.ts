import { addBlend, blendWeights, type CurvedFaces } from "../curves/cell-blend.ts";
import { type DisplacementList, partsOf } from "../curves/displacement.ts";
import { addWeighted, latticeOf } from "../curves/lattice.ts";
import { SHAPES, type Shape } from "../shapes.ts";
import type { Child } from "./children.ts";

/** In diameters. A cell that bends further is a thin one, whose inner edges must follow its sides. */
const MAX_STRAIGHT_BEND = 0.15;

/** Where a point lies in the square or cube that collapses onto a shape, given its weights on the shape's corners. */
function cubePoint({ cubeCorners, dimension }: Shape, weights: number[]): number[] {
  return Array.from({ length: dimension }, (_, axis) => {
    const [near, far] = [0, 1].map((end) =>
      cubeCorners.filter((_, vertex) => ((vertex >> axis) & 1) === end),
    );
    const weightOf = (own: number[], other: number[]): number =>
      weights.reduce(
        (sum, weight, corner) => sum + (own.includes(corner) && !other.includes(corner) ? weight : 0),
        0,
      );
    return weightOf(far, near) / (weightOf(far, near) + weightOf(near, far) || 1);
  });
}

/** By shape, degree and point. All curved cells ask for the same few points. */
const blends = new Map<string, Float64Array[]>();

/** A curved cell, which hands its shape on to its children. */
export class CurvedParent {
  private readonly shape: Shape;
  private readonly corners: number[];
  private readonly curved: CurvedFaces;
  private readonly isThin: boolean;

  /** `corners` are their coordinates, one after another. */
  constructor(shape: Shape, corners: number[], curved: CurvedFaces, diameter: number) {
    this.shape = shape;
    this.corners = corners;
    this.curved = curved;
    this.isThin = curved.offsets.some((offsets) =>
      offsets?.some((x) => Math.abs(x) > MAX_STRAIGHT_BEND * diameter),
    );
  }

  /** How far the mean of these corners lies from where a straight cell has it. */
  offsetOfMean(corners: number[]): Float64Array {
    return this.offsetAt(this.weightsOf([corners], [1]));
  }

  /** Adds the curved edges and faces of a child, which has these nodes. */
  curveChild({ shapeIndex, corners }: Child, nodes: number[], list: DisplacementList): void {
    const { degree } = this.curved;
    for (const part of SHAPES[shapeIndex].faces.flatMap(partsOf)) {
      const means = part.map((corner) => corners[corner]);
      if (!this.bends(means)) continue;
      list.add(
        part.map((corner) => nodes[corner]),
        degree,
        (node) => this.pointAt(means, latticeOf(part.length, degree).positions[node]),
      );
    }
  }

  /** Whether the edge or face between these means of corners is curved. */
  bends(means: number[][]): boolean {
    const holders = this.shape.faces.flatMap((face, index) =>
      means.flat().every((corner) => face.includes(corner)) ? [index] : [],
    );
    const isStraightSide = this.shape.dimension === 2 && holders.length > 0;
    return holders.some((face) => this.curved.offsets[face]) || (this.isThin && !isStraightSide);
  }

  /** The point that has these `shares` of several means of corners. */
  pointAt(means: number[][], shares: number[]): Float64Array {
    const weights = this.weightsOf(means, shares);
    const point = this.offsetAt(weights);
    addWeighted(weights, this.corners, point);
    return point;
  }

  /** On the cell's corners, for the point that has these `shares` of several means of corners. */
  private weightsOf(means: number[][], shares: number[]): number[] {
    return this.shape.corners.map((_, corner) =>
      means.reduce((sum, mean, at) => sum + (mean.includes(corner) ? shares[at] / mean.length : 0), 0),
    );
  }

  private offsetAt(weights: number[]): Float64Array {
    const { shape, curved } = this;
    const key = `${shape.name} ${curved.degree} ${weights}`;
    const tables = blends.get(key) ?? blendWeights(shape, curved.degree, [cubePoint(shape, weights)], -1);
    blends.set(key, tables);
    const offset = new Float64Array(shape.dimension);
    addBlend(tables, curved, shape.dimension, offset);
    return offset;
  }
}
