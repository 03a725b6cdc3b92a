import type { CurvedFaces } from "../mesh/curves/cell-blend.ts";
import { curvedFaces } from "../mesh/curves/curves.ts";
import { latticeOf } from "../mesh/curves/lattice.ts";
import { MIRRORED } from "../mesh/periodic/mirrors.ts";
import { SPLITS } from "../mesh/refine/children.ts";
import { CurvedParent } from "../mesh/refine/curved-parent.ts";
import { SHAPES, type Shape } from "../mesh/shapes.ts";
import type { Division } from "../scheme/adaptation.ts";
import { blankPatch, measurePatch, type Patch } from "./patch.ts";

/** The sides of a cell's four children, numbered child after child. */
interface ChildSides {
  /** The corners of the parent whose mean each starts at, and ends at. */
  starts: number[][];
  ends: number[][];
  /** Twice the parent's face that each lies on, plus 1 for its second half; or -1. */
  halves: number[];
  /** The other way round. */
  byHalf: number[];
  /** For those inside the parent. */
  twins: number[];
}

function childSides({ name, faces }: Shape): ChildSides {
  const [children] = SPLITS[name];
  const [starts, ends] = [0, 1].map((end) =>
    children.flatMap(({ corners }) => faces.map((face) => corners[face[end]])),
  );
  const from = (start: readonly number[], end: readonly number[]): number =>
    starts.findIndex(
      (_, side) => `${starts[side]} ${ends[side]}` === `${start.toSorted()} ${end.toSorted()}`,
    );
  const byHalf = faces.flatMap((face) => [from([face[0]], face), from(face, [face[1]])]);
  return {
    starts,
    ends,
    byHalf,
    halves: starts.map((_, side) => byHalf.indexOf(side)),
    twins: starts.map((start, side) => from(ends[side], start)),
  };
}

/** By shape. */
export const CHILD_SIDES = SHAPES.filter(({ dimension }) => dimension === 2).map(childSides);

/** Splits every cell as `mesh.refine` does: cell c has the children 4c to 4c + 3. */
export function splitPatch(patch: Patch): Patch {
  const { nodes, cellSideStart, sideTwins, sideCells, cellShapes } = patch;
  const finer = blankPatch(
    patch,
    new Uint8Array(4 * patch.cellCount).map((_, child) => cellShapes[child >> 2]),
  );
  const curved = new Map<number, CurvedFaces>();
  for (let cell = 0; cell < patch.cellCount; cell++) {
    const { starts, halves, twins } = CHILD_SIDES[cellShapes[cell]];
    const first = cellSideStart[cell];
    for (let child = 4 * cell; child < 4 * cell + 4; child++) finer.roots[child] = patch.roots[cell];
    for (let i = 0, at = 4 * first; i < starts.length; i++, at++) {
      const corners = starts[i];
      for (let axis = 0; axis < 2; axis++) {
        let sum = 0;
        for (let k = 0; k < corners.length; k++) sum += nodes[2 * (first + corners[k]) + axis];
        finer.nodes[2 * at + axis] = sum / corners.length;
      }
      if (halves[i] < 0) {
        finer.sideTwins[at] = 4 * first + twins[i];
        continue;
      }
      const side = first + (halves[i] >> 1);
      finer.rootSides[at] = patch.rootSides[side];
      if (sideTwins[side] < 0) continue;
      const neighbour = sideCells[sideTwins[side]];
      const half = (halves[i] & 1) ^ Number(patch.sideTwinCorners[side] !== MIRRORED);
      const { byHalf } = CHILD_SIDES[cellShapes[neighbour]];
      finer.sideTwins[at] =
        4 * cellSideStart[neighbour] + byHalf[2 * (sideTwins[side] - cellSideStart[neighbour]) + half];
      finer.sideTwinCorners[at] = patch.sideTwinCorners[side];
      finer.sideShifts[at] = patch.sideShifts[side];
    }
    const faces = curvedFaces(patch, cell);
    if (faces) curveChildren(patch, cell, faces, finer, curved);
  }
  for (const [side, division] of patch.divisions) divideSide(patch, side, division, finer);
  return measurePatch(finer, curved, patch.radii !== undefined);
}

function divideSide(
  { sideCells, cellSideStart, cellShapes }: Patch,
  side: number,
  { halves = [] }: Division,
  finer: Patch,
): void {
  const first = cellSideStart[sideCells[side]];
  halves.forEach((half, index) => {
    const at = 4 * first + CHILD_SIDES[cellShapes[sideCells[side]]].byHalf[2 * (side - first) + index];
    finer.rootSides[at] = half.rootSide;
    if (half.halves) finer.divisions.set(at, half);
    if (half.isMirrored || finer.sideTwins[at] < 0) return;
    for (const end of [finer.sideTwins[at], at]) finer.sideTwins[end] = -1;
  });
}

/** Moves the new nodes onto the parent's curves, and adds the children that are curved too. */
function curveChildren(
  patch: Patch,
  cell: number,
  faces: CurvedFaces,
  finer: Patch,
  curved: Map<number, CurvedFaces>,
): void {
  const shape = SHAPES[patch.cellShapes[cell]];
  const { starts, ends } = CHILD_SIDES[patch.cellShapes[cell]];
  const [first, count] = [patch.cellSideStart[cell], shape.faces.length];
  const corners = [...patch.nodes.subarray(2 * first, 2 * (first + count))];
  const parent = new CurvedParent(shape, corners, faces, patch.cellDiameters[cell]);
  const offsets = starts.map((start, i) => {
    const means = [start, ends[i]];
    if (start.length > 1)
      for (const [axis, part] of parent.offsetOfMean(start).entries())
        finer.nodes[2 * (4 * first + i) + axis] += part;
    if (!parent.bends(means)) return undefined;
    const [from, to] = means.map((mean) => parent.pointAt([mean], [1]));
    return Float64Array.from(
      latticeOf(2, faces.degree).positions.flatMap(([a, b]) =>
        Array.from(parent.pointAt(means, [a, b]), (x, axis) => x - a * from[axis] - b * to[axis]),
      ),
    );
  });
  for (let child = 0; child < 4; child++) {
    const own = offsets.slice(child * count, (child + 1) * count);
    if (own.some(Boolean)) curved.set(4 * cell + child, { degree: faces.degree, offsets: own });
  }
}
