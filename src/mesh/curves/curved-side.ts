import { faceRule } from "../geometry/face-quadrature.ts";
import { nodePoint, sideNodes } from "../geometry/geometry.ts";
import { placePoints, type Rule, rowsOf, ruleFrom } from "../geometry/quadrature.ts";
import type { Curves, Mesh } from "../mesh.ts";
import { sideOffsets } from "./curves.ts";
import { addWeighted, latticeOf } from "./lattice.ts";

/** A rule on the nodes of a lattice: for its points, and for the tangents there. */
interface LatticeRule {
  points: Rule;
  tangents: Rule[];
}

function onLattice(rule: Rule, degree: number): LatticeRule {
  const { cornerCount } = rule;
  const lattice = latticeOf(cornerCount, degree);
  const along = (motion?: number[]): Rule =>
    ruleFrom(
      rowsOf(rule).map((position) => lattice.polynomialsAt(position, motion)),
      [...rule.weights],
    );
  const toward = (corner: number): Rule =>
    along(Array.from({ length: cornerCount }, (_, each) => Number(each === corner) - Number(each === 0)));
  return { points: along(), tangents: (cornerCount === 2 ? [1] : [1, cornerCount - 1]).map(toward) };
}

/** Exact for the area vector of a face of this degree. A triangle takes a square's rule, collapsed. */
function areaRule(cornerCount: number, degree: number): Rule {
  if (cornerCount !== 3) return faceRule(cornerCount, 2 * degree - 1);
  const square = faceRule(4, 2 * degree - 1);
  const rows = rowsOf(square);
  return ruleFrom(
    rows.map(([a, b, c, d]) => [a, b, c + d]),
    rows.map(([a, b], point) => 2 * (a + b) * square.weights[point]),
  );
}

/** A rule's points on one curved side at a time. */
export class CurvedSide {
  /** Three per point. */
  readonly positions: Float64Array;
  /** Three per point: the outward normal times the area, were the face flat as there. */
  readonly areas: Float64Array;
  /** The integral of the outward normal over the face. */
  readonly total = new Float64Array(3);
  private readonly mesh: Mesh;
  private readonly rule: LatticeRule;
  private readonly exactRule: LatticeRule;
  private readonly rulePoints: number[][];
  /** The lattice's nodes, three numbers each, relative to the first corner. */
  private readonly nodes: Float64Array;
  private readonly tangents: Float64Array[];
  private readonly exactAreas: Float64Array;

  constructor(mesh: Mesh, rule: Rule) {
    const { degree } = mesh.curves as Curves;
    this.mesh = mesh;
    this.rule = onLattice(rule, degree);
    this.exactRule = onLattice(areaRule(rule.cornerCount, degree), degree);
    this.rulePoints = latticeOf(rule.cornerCount, degree).positions;
    this.nodes = new Float64Array(3 * this.rulePoints.length);
    this.positions = new Float64Array(3 * rule.pointCount);
    this.areas = new Float64Array(3 * rule.pointCount);
    this.exactAreas = new Float64Array(3 * this.exactRule.points.pointCount);
    this.tangents = [0, 1].map(() => new Float64Array(Math.max(this.areas.length, this.exactAreas.length)));
  }

  placeOn(side: number): void {
    const { mesh, nodes, positions, areas, total } = this;
    const { dimension } = mesh;
    const corners = sideNodes(mesh, side).map((node) => nodePoint(mesh, node));
    const local = corners.flatMap((corner) => corner.map((x, axis) => x - corners[0][axis]));
    const offsets = sideOffsets(mesh, side, corners.length) as Float64Array;
    this.rulePoints.forEach((position, node) => {
      for (let axis = 0; axis < dimension; axis++) nodes[3 * node + axis] = offsets[node * dimension + axis];
      addWeighted(position, local, nodes, 3 * node);
    });
    placePoints(this.rule.points, nodes, 3, positions);
    for (let i = 0; i < positions.length; i++) positions[i] += corners[0][i % 3] ?? 0;
    total.set(this.findAreas(this.exactRule, this.exactAreas));
    // A cell conserves only if its Gauss points' area vectors sum to zero. What a rule misses is of its own order.
    const sum = this.findAreas(this.rule, areas);
    for (let i = 0; i < areas.length; i++) areas[i] += total[i % 3] - sum[i % 3];
  }

  /** Returns their weighted sum. */
  private findAreas({ points, tangents }: LatticeRule, areas: Float64Array): Float64Array {
    const [a, b] = this.tangents;
    for (const [i, tangent] of tangents.entries()) placePoints(tangent, this.nodes, 3, this.tangents[i]);
    const fraction = this.rulePoints[0].length === 3 ? 0.5 : 1;
    for (let at = 0; at < areas.length; at += 3) {
      // An edge in 2D stands for a face of unit height.
      if (tangents.length === 1) b[at + 2] = 1;
      for (let axis = 0; axis < 3; axis++) {
        const [i, j] = [at + ((axis + 1) % 3), at + ((axis + 2) % 3)];
        areas[at + axis] = fraction * (a[i] * b[j] - a[j] * b[i]);
      }
    }
    const sum = new Float64Array(3);
    addWeighted(points.weights, areas, sum);
    return sum;
  }
}
