import type { Expression } from "../expression/expression.ts";
import { CurvedSide } from "../mesh/curves/curved-side.ts";
import { isCurvedSide } from "../mesh/curves/curves.ts";
import { sideFace } from "../mesh/geometry/geometry.ts";
import type { Rule } from "../mesh/geometry/quadrature.ts";
import { placePoints } from "../mesh/geometry/quadrature.ts";
import { sweepAt } from "../mesh/geometry/revolved.ts";
import type { Problem } from "./problem.ts";

export function inSolverUnits(value: Expression, scale: number): Expression {
  return { kind: "operation", operation: "/", operands: [value, { kind: "number", value: scale }] };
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
