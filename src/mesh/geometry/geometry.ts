import type { Mesh } from "../mesh.ts";
import { SHAPES } from "../shapes.ts";

/** The corners of a side, as places in its cell's list of nodes. */
export function sideFace(mesh: Mesh, side: number): readonly number[] {
  const cell = mesh.sideCells[side];
  return SHAPES[mesh.cellShapes[cell]].faces[side - mesh.cellSideStart[cell]];
}

/** A side's nodes, in its own order. */
export function sideNodes(mesh: Mesh, side: number): number[] {
  const start = mesh.cellNodeStart[mesh.sideCells[side]];
  return sideFace(mesh, side).map((corner) => mesh.cellNodes[start + corner]);
}

export function nodePoint({ dimension, nodes }: Mesh, node: number): number[] {
  const at = node * dimension;
  return dimension === 2 ? [nodes[at], nodes[at + 1]] : [nodes[at], nodes[at + 1], nodes[at + 2]];
}

export function distance(a: number[], b: number[]): number {
  return Math.sqrt(a.reduce((sum, x, axis) => sum + (x - b[axis]) ** 2, 0));
}

/** Writes a cell's corners relative to its first, which keeps the digits of a mesh far from the origin. */
export function localCorners(mesh: Mesh, cell: number, corners: Float64Array): void {
  const { dimension, nodes, cellNodes, cellNodeStart } = mesh;
  const origin = cellNodes[cellNodeStart[cell]] * dimension;
  for (let at = cellNodeStart[cell], written = 0; at < cellNodeStart[cell + 1]; at++) {
    const node = cellNodes[at] * dimension;
    for (let axis = 0; axis < dimension; axis++)
      corners[written++] = nodes[node + axis] - nodes[origin + axis];
  }
}

/**
 * Writes a face's outward normal times its area, and returns the length of that vector. Half the cross
 * product of the diagonals is exact for a warped quad, and for a triangle with its first corner repeated.
 */
export function faceAreaVector(corners: Float64Array, face: readonly number[], vector: Float64Array): number {
  if (face.length === 2) {
    vector[0] = corners[2 * face[1] + 1] - corners[2 * face[0] + 1];
    vector[1] = corners[2 * face[0]] - corners[2 * face[1]];
    return Math.sqrt(vector[0] * vector[0] + vector[1] * vector[1]);
  }
  const a = 3 * face[0];
  const b = 3 * face[1];
  const c = 3 * face[2];
  const d = 3 * face[3 % face.length];
  let square = 0;
  for (let axis = 0; axis < 3; axis++) {
    const i = (axis + 1) % 3;
    const j = (axis + 2) % 3;
    const forward = (corners[c + i] - corners[a + i]) * (corners[d + j] - corners[b + j]);
    const backward = (corners[c + j] - corners[a + j]) * (corners[d + i] - corners[b + i]);
    vector[axis] = (forward - backward) / 2;
    square += vector[axis] * vector[axis];
  }
  return Math.sqrt(square);
}

/** The mean of a side's corners. */
export function sideCentre(mesh: Mesh, side: number): number[] {
  const { dimension, nodes } = mesh;
  const corners = sideNodes(mesh, side);
  return nodePoint(mesh, corners[0]).map((origin, axis) => {
    let sum = 0;
    for (const node of corners) sum += nodes[node * dimension + axis] - origin;
    return origin + sum / corners.length;
  });
}

const scratchCorners = new Float64Array(24);
const scratchVector = new Float64Array(3);

/** A side's outward normal times its area. */
export function sideAreaVector(mesh: Mesh, side: number): number[] {
  localCorners(mesh, mesh.sideCells[side], scratchCorners);
  faceAreaVector(scratchCorners, sideFace(mesh, side), scratchVector);
  const vector = [scratchVector[0], scratchVector[1]];
  if (mesh.dimension === 3) vector.push(scratchVector[2]);
  return vector;
}
