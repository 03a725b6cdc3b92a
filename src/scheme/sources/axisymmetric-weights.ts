import { gramSolver } from "../../common/algebra.ts";
import { CellQuadrature, type Radius } from "../../mesh/geometry/cell-quadrature.ts";
import { faceRule } from "../../mesh/geometry/face-quadrature.ts";
import { Monomials, unknownCount } from "../../reconstruction/fit/monomials.ts";
import { ReferenceFrame } from "../../reconstruction/fit/reference-frame.ts";
import type { Method, Problem } from "../problem.ts";
import { SidePoints } from "../side-points.ts";
import { cellVolume } from "../time/step-bounds.ts";

const NO_SHIFT = new Float64Array(3);

/** The weights of each face value: two for the pressure, and with diffusion three for the strain. */
export const weightsPerValue = ({ equations }: Method): number => (equations.viscosity ? 5 : 2);

/** A cell has two more: its spread, and its section's mean of one over the radius. */
export const axisymmetricWeightCount = (method: Method, faceCount: number): number =>
  weightsPerValue(method) * faceCount * Math.ceil(method.scheme.order / 2) + 2;

/** The shortest x with rows · x = targets. */
function leastNorm(rows: number[][], targets: number[]): number[] {
  const y = gramSolver(rows)(targets);
  return rows[0].map((_, point) => rows.reduce((sum, row, i) => sum + y[i] * row[point], 0));
}

/**
 * The weights that `AxisymmetricTerms` needs, for one cell at a time. A cell holds averages over its ring, and the mean
 * over its plane section follows from those and its face values, with no further reconstruction. The linear weights
 * find it for any polynomial up to degree 3, or 2 with two points to a face. The others find it for such a polynomial
 * that vanishes, with its slope, at the ring's centroid. For the strain, a value's share of the outward normal gives the
 * divergence in the plane, by Gauss's theorem, and its last weight the mean of a polynomial over the radius.
 */
export class AxisymmetricWeights {
  private readonly problem: Problem;
  private readonly frame: ReferenceFrame;
  private readonly faceWeights: Float64Array;
  private readonly sidePoints: SidePoints;
  private readonly rule = new CellQuadrature(2, 4);
  private readonly monomials = new Monomials(2, 3);

  constructor(problem: Problem) {
    const rule = faceRule(2, problem.scheme.order - 1);
    this.problem = problem;
    this.frame = new ReferenceFrame(problem.mesh);
    this.faceWeights = rule.weights;
    this.sidePoints = new SidePoints(problem, rule);
  }

  /** Those of each face value in turn, and then the cell's own two, in solver units. */
  of(cell: number): number[] {
    this.frame.placeOn(cell);
    const { points, outward, invRadius } = this.facePoints(cell);
    const count = unknownCount(2, this.faceWeights.length > 2 ? 3 : 2) + 1;
    const { ring, plane, overRadius } = this.means(cell, points, count);
    const values = Array.from({ length: points.length / 2 }, (_, q) => [
      ...this.monomials.valuesAt(points, q, count).subarray(0, count),
    ]);
    const from = (first: number): number[] => [...Array(count).keys()].slice(first);
    const deviations = from(1).map((m) => values.map((at) => at[m] - ring[m]));
    const linear = leastNorm(
      deviations,
      from(1).map((m) => plane[m] - ring[m]),
    );
    const rest = leastNorm(
      from(3).map((m) => values.map((at) => at[m])),
      from(3).map((m) => plane[m]),
    );
    const hoop =
      this.problem.equations.viscosity &&
      leastNorm(
        deviations,
        from(1).map((m) => overRadius[m] - overRadius[0] * ring[m]),
      );
    const ofValues = linear.flatMap((weight, q) => [
      weight,
      rest[q],
      ...(hoop ? [...outward[q], hoop[q]] : []),
    ]);
    return [...ofValues, invRadius, overRadius[0]];
  }

  /** In reference space. The spread is summed as the fluxes are, so that the two cancel, and mass is kept. */
  private facePoints(cell: number): { points: Float64Array; outward: number[][]; invRadius: number } {
    const { cellSideStart, cellVolumes } = this.problem.mesh;
    const section = cellVolumes[cell] / this.problem.scales.length ** 2;
    const outward: number[][] = [];
    const { positions, areas, sweeps } = this.sidePoints;
    const physical: number[] = [];
    let radialArea = 0;
    for (let side = cellSideStart[cell]; side < cellSideStart[cell + 1]; side++) {
      this.sidePoints.placeOn(side);
      this.faceWeights.forEach((weight, q) => {
        physical.push(positions[3 * q], positions[3 * q + 1]);
        outward.push([0, 1].map((axis) => (weight * areas[3 * q + axis]) / section));
        radialArea += weight * areas[3 * q + 1] * sweeps[q];
      });
    }
    const points = new Float64Array(physical.length);
    this.frame.mapPoints(Float64Array.from(physical), physical.length / 2, NO_SHIFT, 0, points);
    return { points, outward, invRadius: radialArea / cellVolume(this.problem, cell) };
  }

  /** The monomials' means over the ring, over its section, and there over the radius, about the ring's centroid. `points` move there too. */
  private means(
    cell: number,
    points: Float64Array,
    count: number,
  ): Record<"ring" | "plane" | "overRadius", Float64Array> {
    const { rule, frame, monomials } = this;
    const [ring, plane, overRadius] = [0, 1, 2].map(() => new Float64Array(count));
    rule.placeOnCorners(this.problem.mesh.cellShapes[cell], frame.corners, frame.curved);
    const section = { points: rule.points, weights: rule.weights.slice(), count: rule.count };
    const radius = frame.radius as Radius;
    const divided = section.weights.map(
      (weight, q) =>
        (weight * this.problem.scales.length) /
        (radius[0] + radius[1] * rule.points[2 * q] + radius[2] * rule.points[2 * q + 1]),
    );
    rule.weighByRadius(radius);
    monomials.sumOver(rule, 3, ring);
    for (const moved of [points, rule.points])
      for (let i = 0; i < moved.length; i++) moved[i] -= ring[1 + (i % 2)];
    monomials.sumOver(rule, count, ring);
    monomials.sumOver(section, count, plane);
    monomials.sumOver({ ...section, weights: divided }, count, overRadius);
    return { ring, plane, overRadius };
  }
}
