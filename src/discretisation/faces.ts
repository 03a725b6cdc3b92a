import type { Expression } from "../expression/expression.ts";
import { CurvedSide } from "../mesh/curves/curved-side.ts";
import { isCurvedSide } from "../mesh/curves/curves.ts";
import { faceRule } from "../mesh/face-quadrature.ts";
import { sideFace } from "../mesh/geometry.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { placePoints, type Rule } from "../mesh/quadrature.ts";
import { sweepAt } from "../mesh/revolved.ts";
import type { Domain } from "./domain.ts";
import { type BoundaryPatch, type Problem, patchQuantities } from "./problem.ts";

/** Faces of one shape with one treatment, each named by the side from which its normal points. */
export interface FaceSet {
  /** Undefined for faces between cells. */
  patch: BoundaryPatch | undefined;
  rule: Rule;
  isCurved: boolean;
  /** Then each Gauss point has an area of its own, as on a curved face. */
  isRevolved: boolean;
  /** What a Gauss point needs, in solver units: the equations' `transport`, then the patch's values. */
  inputs: Expression[];
  sides: Int32Array;
}

export function inSolverUnits(value: Expression, scale: number): Expression {
  return { kind: "operation", operation: "/", operands: [value, { kind: "number", value: scale }] };
}

export function faceInputs({ equations, scales }: Problem, patch: BoundaryPatch | undefined): Expression[] {
  const isStopped = patch && equations.boundaries[patch.type].isImpermeable;
  const transport = equations.advectionVelocity.map(
    (component): Expression =>
      isStopped ? { kind: "number", value: 0 } : inSolverUnits(component, scales.velocity),
  );
  if (!patch) return transport;
  const quantities = patchQuantities(equations, patch.type);
  return [...transport, ...patch.values.map((value, i) => inSolverUnits(value, quantities[i].unit(scales)))];
}

function ownedSides({ cellSideStart, sideTwins }: Mesh, { cells, ownedCount }: Domain): Int32Array {
  const sides = new Int32Array(sideTwins.length);
  let count = 0;
  for (let place = 0; place < ownedCount; place++) {
    for (let side = cellSideStart[cells[place]]; side < cellSideStart[cells[place] + 1]; side++)
      sides[count++] = side;
  }
  return sides.subarray(0, count);
}

/** Each face of these sides once. The lower side names it, whatever the domain, so its flux is too. */
function innerSides(mesh: Mesh, { places, ownedCount }: Domain, owned: Int32Array): Int32Array {
  const sides = new Int32Array(owned.length);
  let count = 0;
  for (let i = 0; i < owned.length; i++) {
    const twin = mesh.sideTwins[owned[i]];
    if (twin > owned[i] || (twin >= 0 && places[mesh.sideCells[twin]] >= ownedCount))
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
    const place = domain.places[mesh.sideCells[side]];
    return place >= 0 && place < domain.ownedCount;
  };
  const lists = [
    { patch: undefined, sides: innerSides(mesh, domain, sides) },
    ...problem.patches.map((patch) => ({ patch, sides: keepSides(patch.sides, isOwned) })),
  ];
  const byCurve = lists.flatMap(({ patch, sides }) =>
    mesh.curves
      ? [false, true].map((isCurved) => ({
          patch,
          isCurved,
          sides: keepSides(sides, (side) => isCurvedSide(mesh, side) === isCurved),
        }))
      : [{ patch, isCurved: false, sides }],
  );
  return byCurve
    .flatMap(({ patch, isCurved, sides }) =>
      (mesh.dimension === 2 ? [2] : [3, 4]).map((cornerCount) => ({
        patch,
        isCurved,
        isRevolved: mesh.radii !== undefined,
        rule: faceRule(cornerCount, problem.scheme.order - 1),
        inputs: faceInputs(problem, patch),
        sides: keepSides(sides, (side) => sideFace(mesh, side).length === cornerCount),
      })),
    )
    .filter(({ sides }) => sides.length > 0);
}

/** The Gauss points of one side at a time. */
export class SidePoints {
  /** Three per point, in the case's units. */
  readonly positions: Float64Array;
  /** Three per point, in solver units: the outward normal times the area, were the face flat as there. */
  readonly areas: Float64Array;
  /** One per point, in solver units: what that area is multiplied by, on a revolved mesh. Otherwise 1. */
  readonly sweeps: Float64Array;
  private readonly problem: Problem;
  private readonly rule: Rule;
  private readonly corners = new Float64Array(12);
  private readonly cornerAreas = new Float64Array(12);
  private curved: CurvedSide | undefined;

  constructor(problem: Problem, rule: Rule) {
    this.problem = problem;
    this.rule = rule;
    this.positions = new Float64Array(3 * rule.pointCount);
    this.sweeps = new Float64Array(rule.pointCount).fill(1);
    this.areas = new Float64Array(3 * rule.pointCount);
  }

  placeOn(side: number): void {
    const { mesh } = this.problem;
    if (isCurvedSide(mesh, side)) this.placeOnCurved(side);
    else this.placeOnStraight(side);
    for (let q = 0; mesh.radii && q < this.sweeps.length; q++)
      this.sweeps[q] = sweepAt(mesh, this.positions[3 * q + 1], this.problem.scales.length);
  }

  private placeOnCurved(side: number): void {
    const { mesh, scales } = this.problem;
    this.curved ??= new CurvedSide(mesh, this.rule);
    this.curved.placeOn(side);
    this.positions.set(this.curved.positions);
    this.areas.set(this.curved.areas.map((area) => area / scales.length ** (mesh.dimension - 1)));
  }

  private placeOnStraight(side: number): void {
    const { mesh } = this.problem;
    const { corners, rule } = this;
    const start = mesh.cellNodeStart[mesh.sideCells[side]];
    const face = sideFace(mesh, side);
    for (let i = 0; i < face.length; i++) {
      const node = mesh.cellNodes[start + face[i]] * mesh.dimension;
      for (let axis = 0; axis < mesh.dimension; axis++) corners[3 * i + axis] = mesh.nodes[node + axis];
    }
    placePoints(rule, corners, 3, this.positions);
    for (let corner = 0; corner < face.length; corner++) this.findCornerArea(corner);
    // On a bilinear face the area vector varies linearly between its values at the corners.
    placePoints(rule, this.cornerAreas, 3, this.areas);
  }

  private findCornerArea(corner: number): void {
    const { corners: c, cornerAreas } = this;
    const { cornerCount } = this.rule;
    const { length } = this.problem.scales;
    const here = 3 * corner;
    if (cornerCount === 2) {
      cornerAreas[here] = (c[4] - c[1]) / length;
      cornerAreas[here + 1] = (c[0] - c[3]) / length;
      return;
    }
    const next = 3 * ((corner + 1) % cornerCount);
    const previous = 3 * ((corner + cornerCount - 1) % cornerCount);
    for (let axis = 0; axis < 3; axis++) {
      const i = (axis + 1) % 3;
      const j = (axis + 2) % 3;
      const cross =
        (c[next + i] - c[here + i]) * (c[previous + j] - c[here + j]) -
        (c[next + j] - c[here + j]) * (c[previous + i] - c[here + i]);
      cornerAreas[here + axis] = ((cornerCount === 3 ? 0.5 : 1) * cross) / length ** 2;
    }
  }
}
