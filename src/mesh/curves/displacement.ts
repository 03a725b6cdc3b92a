import { faceAreaVector } from "../geometry/geometry.ts";
import type { Displacement } from "../mesh.ts";
import { addWeighted, latticeOf } from "./lattice.ts";

/** An edge or face that strays less than this fraction of its length is straight. */
export const STRAIGHT = 1e-7;

export const displacementKey = (corners: readonly number[]): string =>
  corners.toSorted((a, b) => a - b).join();

/** What may displacement on a face: its edges, and in 3D the face itself. */
export function partsOf(corners: readonly number[]): number[][] {
  if (corners.length === 2) return [[...corners]];
  return [...corners.map((corner, at) => [corner, corners[(at + 1) % corners.length]]), [...corners]];
}

const spreads = new Map<string, number[][]>();

/** For each node of a face's lattice, the weights on the offsets of a displacement on the face's corners `within`. */
function spreadOf(
  within: number[],
  displacementDegree: number,
  cornerCount: number,
  degree: number,
): number[][] {
  const key = `${within} ${displacementDegree} ${cornerCount} ${degree}`;
  if (spreads.has(key)) return spreads.get(key) as number[][];
  const source = latticeOf(within.length, displacementDegree);
  const spread = latticeOf(cornerCount, degree).positions.map((position) => {
    const weights = within.map((corner) => position[corner]);
    if (within.length === cornerCount) return source.polynomialsAt(weights);
    const [a, b] = weights;
    if (a * b === 0) return source.positions.map(() => 0);
    // An edge fades across a quadrilateral linearly, and across a triangle by Szabó and Babuška's polynomial blend.
    const along = cornerCount === 4 ? b / (a + b) : (1 + b - a) / 2;
    const fraction = cornerCount === 4 ? a + b : (a * b) / (along * (1 - along));
    return source.polynomialsAt([1 - along, along]).map((value) => fraction * value);
  });
  spreads.set(key, spread);
  return spread;
}

/** The offsets from the straight face with these corners, at the nodes of its lattice, that its parts' displacements add up to. */
export function faceOffsets(
  corners: readonly number[],
  displacements: Displacement[],
  degree: number,
  dimension: number,
): Float64Array {
  const offsets = new Float64Array(latticeOf(corners.length, degree).positions.length * dimension);
  for (const displacement of displacements) {
    const within = displacement.corners.map((corner) => corners.indexOf(corner));
    spreadOf(within, displacement.degree, corners.length, degree).forEach((weights, node) => {
      addWeighted(weights, displacement.offsets, offsets, node * dimension);
    });
  }
  return offsets;
}

/** The greatest part of any offset along a face's area vector. */
export function sagOf(offsets: Float64Array, area: readonly number[]): number {
  let sag = 0;
  for (let at = 0; at < offsets.length; at += area.length)
    sag = Math.max(sag, Math.abs(area.reduce((sum, x, axis) => sum + x * offsets[at + axis], 0)));
  return sag / Math.hypot(...area);
}

/** Gathers the displacements of a mesh, one for each edge or face, from points on them. */
export class DisplacementList {
  private readonly found = new Map<string, Displacement | undefined>();
  /** As `found`, but also with those that only slide along a straight edge. */
  private readonly edges = new Map<string, Displacement>();
  private readonly nodes: Float64Array;
  private readonly dimension: number;

  constructor(nodes: Float64Array, dimension: number) {
    this.nodes = nodes;
    this.dimension = dimension;
  }

  get displacements(): Displacement[] {
    return [...this.found.values()].filter((displacement) => displacement !== undefined);
  }

  /** `pointAt` is asked for each node inside the lattice. Add a face after its edges. */
  add(corners: number[], degree: number, pointAt: (node: number) => ArrayLike<number>): void {
    const { nodes, dimension } = this;
    const key = displacementKey(corners);
    if (this.found.has(key)) return;
    const origin = corners[0] * dimension;
    const local = new Float64Array(corners.length * dimension).map(
      (_, i) =>
        nodes[corners[Math.floor(i / dimension)] * dimension + (i % dimension)] -
        nodes[origin + (i % dimension)],
    );
    const rim = partsOf(corners).flatMap((part) => this.edges.get(displacementKey(part)) ?? []);
    const offsets = faceOffsets(corners, rim, degree, dimension);
    for (const [node, position] of latticeOf(corners.length, degree).positions.entries()) {
      const at = node * dimension;
      if (position.includes(0)) {
        offsets.fill(0, at, at + dimension);
        continue;
      }
      addWeighted(position, local, offsets, at);
      const point = pointAt(node);
      for (let axis = 0; axis < dimension; axis++)
        offsets[at + axis] = point[axis] - nodes[origin + axis] - offsets[at + axis];
    }
    const displacement = { corners, degree, offsets };
    const rounding = 16 * Number.EPSILON * Math.hypot(...nodes.subarray(origin, origin + dimension));
    const length = Math.hypot(...local.subarray(dimension, 2 * dimension));
    if (corners.length === 2) this.edges.set(key, displacement);
    this.found.set(
      key,
      straying(displacement, local) > STRAIGHT * length + rounding ? displacement : undefined,
    );
  }
}

/** How far a displacement leaves its edge's line or its face's plane. Nodes that only slide within it change nothing. */
function straying({ corners, offsets }: Displacement, local: Float64Array): number {
  if (corners.length > 2) {
    const area = new Float64Array(3);
    faceAreaVector(local, [...corners.keys()], area);
    return sagOf(offsets, [...area]);
  }
  const edge = Array.from(local.subarray(local.length / 2));
  const square = edge.reduce((sum, x) => sum + x * x, 0);
  let most = 0;
  for (let at = 0; at < offsets.length; at += edge.length) {
    const along = edge.reduce((sum, x, axis) => sum + x * offsets[at + axis], 0) / square;
    most = Math.max(most, Math.hypot(...edge.map((x, axis) => offsets[at + axis] - along * x)));
  }
  return most;
}

export const scaledDisplacements = (displacements: Displacement[], scale: number): Displacement[] =>
  displacements.map((displacement) => ({
    ...displacement,
    offsets: displacement.offsets.map((x) => x * scale),
  }));
