import type { Expression } from "../expression/expression.ts";
import { isCurvedSide } from "../mesh/curves/curves.ts";
import { faceRule } from "../mesh/geometry/face-quadrature.ts";
import { sideFace } from "../mesh/geometry/geometry.ts";
import type { Rule } from "../mesh/geometry/quadrature.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { type BoundaryPatch, type Problem, patchQuantities } from "../scheme/problem.ts";
import { rescaledForF32 } from "../scheme/samples.ts";
import { inSolverUnits } from "../scheme/side-points.ts";
import { mergeAlike } from "./alike-patches.ts";
import type { Domain } from "./domain.ts";

/** Faces of one shape with one treatment, each named by the side from which its normal points. */
export interface FaceSet {
  /** Undefined for faces between cells. It gives their treatment; `sides` may be of several patches. */
  patch: BoundaryPatch | undefined;
  rule: Rule;
  isCurved: boolean;
  /** Then each Gauss point has an area of its own, as on a curved face. */
  isRevolved: boolean;
  /** What a Gauss point needs, in solver units: any advection velocity, then the patch's values. */
  inputs: Expression[];
  sides: Int32Array;
}

export function faceInputs(problem: Problem, patch: BoundaryPatch | undefined): Expression[] {
  const { equations, scales } = problem;
  const isStopped = patch && equations.boundaries[patch.type].isImpermeable;
  const velocity = equations.advectionVelocity.map(
    (component): Expression =>
      isStopped ? { kind: "number", value: 0 } : inSolverUnits(component, scales.velocity),
  );
  const quantities = patch ? patchQuantities(equations, patch.type) : [];
  const values = patch?.values.map((value, i) => inSolverUnits(value, quantities[i].unit(scales))) ?? [];
  return rescaledForF32(problem, [...velocity, ...values], patch?.sides);
}

/** The treatment of the faces between 2D cells. That of curved faces serves straight ones too. */
export const innerFaceSet = (problem: Problem, isCurved: boolean): FaceSet => ({
  patch: undefined,
  rule: faceRule(2, problem.scheme.order - 1),
  isCurved,
  isRevolved: problem.mesh.radii !== undefined,
  inputs: faceInputs(problem, undefined),
  sides: new Int32Array(),
});

function ownedSides({ cellSideStart, sideTwins }: Mesh, { cells, ownedCount }: Domain): Int32Array {
  const sides = new Int32Array(sideTwins.length);
  let count = 0;
  for (let localIndex = 0; localIndex < ownedCount; localIndex++) {
    for (let side = cellSideStart[cells[localIndex]]; side < cellSideStart[cells[localIndex] + 1]; side++)
      sides[count++] = side;
  }
  return sides.subarray(0, count);
}

/** Each face of these sides once. The lower side names it, whatever the domain, so its flux is too. */
function innerSides(mesh: Mesh, { localIndices, ownedCount }: Domain, owned: Int32Array): Int32Array {
  const sides = new Int32Array(owned.length);
  let count = 0;
  for (let i = 0; i < owned.length; i++) {
    const twin = mesh.sideTwins[owned[i]];
    if (twin > owned[i] || (twin >= 0 && localIndices[mesh.sideCells[twin]] >= ownedCount))
      sides[count++] = Math.min(owned[i], twin);
  }
  return sides.subarray(0, count);
}

function keepSides(sides: Int32Array, isKept: (side: number) => boolean): Int32Array {
  const kept = new Int32Array(sides.length);
  let count = 0;
  for (const side of sides) if (isKept(side)) kept[count++] = side;
  return kept.slice(0, count);
}

/** The faces of the boundaries, and the inner faces among `sides`. */
export function listFaces(
  problem: Problem,
  domain: Domain,
  sides = ownedSides(problem.mesh, domain),
): FaceSet[] {
  const { mesh } = problem;
  const isOwned = (side: number): boolean => {
    const localIndex = domain.localIndices[mesh.sideCells[side]];
    return localIndex >= 0 && localIndex < domain.ownedCount;
  };
  const patches = mergeAlike(
    problem.patches.map((patch) => ({ patch, sides: patch.sides, inputs: faceInputs(problem, patch) })),
  );
  const lists = [
    { patch: undefined, inputs: faceInputs(problem, undefined), sides: innerSides(mesh, domain, sides) },
    ...patches.map((each) => ({ ...each, sides: keepSides(each.sides, isOwned) })),
  ];
  const byCurve = lists.flatMap((list) =>
    mesh.curves
      ? [false, true].map((isCurved) => ({
          ...list,
          isCurved,
          sides: keepSides(list.sides, (side) => isCurvedSide(mesh, side) === isCurved),
        }))
      : [{ ...list, isCurved: false }],
  );
  return byCurve
    .flatMap(({ patch, inputs, isCurved, sides }) =>
      (mesh.dimension === 2 ? [2] : [3, 4]).map((cornerCount) => ({
        patch,
        isCurved,
        isRevolved: mesh.radii !== undefined,
        rule: faceRule(cornerCount, problem.scheme.order - 1),
        inputs,
        sides: keepSides(sides, (side) => sideFace(mesh, side).length === cornerCount),
      })),
    )
    .filter(({ sides }) => sides.length > 0);
}
