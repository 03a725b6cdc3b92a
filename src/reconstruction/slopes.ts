import { faceRule } from "../mesh/face-quadrature.ts";
import type { Rule } from "../mesh/quadrature.ts";
import { SHAPES } from "../mesh/shapes.ts";
import type { Bend } from "./bend.ts";
import type { Monomials } from "./monomials.ts";
import type { CellPlan } from "./plan.ts";

/** What of a plan decides its modes. */
type FacePlan = Pick<CellPlan, "shapeIndex" | "sharedBasis" | "pointsPerFace" | "stencils">;

/** Orthonormal in the rule's weights: the values at its points of the products of its coordinates' powers. */
function orthonormalModes(rule: Rule, powers: number[][]): number[][] {
  const { cornerCount, cornerWeights, weights } = rule;
  const inner = (a: number[], b: number[]): number => a.reduce((sum, x, q) => sum + weights[q] * x * b[q], 0);
  const modes: number[][] = [];
  for (const [i, j] of powers) {
    let mode = Array.from({ length: rule.pointCount }, (_, q) => {
      const [, b, c = 0, d = 0] = cornerWeights.subarray(q * cornerCount, (q + 1) * cornerCount);
      return (cornerCount === 4 ? b + c : b) ** i * (c + d) ** j;
    });
    for (const earlier of modes) {
      const share = inner(mode, earlier);
      mode = mode.map((x, q) => x - share * earlier[q]);
    }
    const size = Math.sqrt(inner(mode, mode));
    modes.push(mode.map((x) => x / size));
  }
  return modes;
}

/**
 * A gradient along a face is kept as a few *modes*, in place of its value at each Gauss point. A flux is the gradient
 * times something smooth, so leaving out the modes above degree m costs its mean only O(h^(2m + 2)), which need be no
 * less than the gradient's own error. By face, then mode, then point; spare modes and points are zero.
 */
export function faceModes({ shapeIndex, sharedBasis, pointsPerFace, stencils }: FacePlan): number[][][] {
  const { degree } = stencils[0];
  const highest = Math.max(1, Math.floor((degree - 1) / 2));
  const range = Array.from({ length: highest + 1 }, (_, i) => i);
  const byFace = SHAPES[shapeIndex].faces.map(({ length: corners }) => {
    // On a face that is no parallelogram, even a linear function has a product of the two coordinates.
    const isKept = ([i, j]: number[]): boolean =>
      corners === 2 ? j === 0 : i + j <= highest || (corners === 4 && !sharedBasis);
    const powers = range.flatMap((j) => range.map((i) => [i, j]));
    return orthonormalModes(faceRule(corners, degree), powers.filter(isKept));
  });
  const count = Math.max(...byFace.map(({ length }) => length));
  return byFace.map((modes) =>
    Array.from({ length: count }, (_, m) =>
      Array.from({ length: pointsPerFace }, (_, q) => modes[m]?.[q] ?? 0),
    ),
  );
}

/** The modes of a basis's gradients on each face, in reference space. */
export class FaceSlopes {
  /** By face, then function, then mode, then axis. */
  readonly values: Float64Array;
  private readonly plan: CellPlan;
  private readonly monomials: Monomials;
  private readonly modes: number[][][];

  constructor(plan: CellPlan, monomials: Monomials) {
    this.plan = plan;
    this.monomials = monomials;
    this.modes = faceModes(plan);
    this.values = new Float64Array(plan.faceCount * plan.stencils[0].unknowns * plan.slopesPerFace);
  }

  /** `points` are those of the face's `rule`; `fromMonomials` and `bend` are the basis's. */
  placeOn(face: number, rule: Rule, points: Float64Array, fromMonomials: Float64Array, bend?: Bend): void {
    const { exponents, table } = this.monomials;
    const { dimension, slopesPerFace: count, stencils } = this.plan;
    const { unknowns } = stencils[0];
    const slopes = this.values.subarray(face * unknowns * count, (face + 1) * unknowns * count).fill(0);
    for (let q = 0; q < rule.pointCount; q++) {
      const values = this.monomials.valuesAt(points, q, unknowns + 1);
      const chainRule = bend?.chainRuleAt(points, q);
      this.modes[face].forEach((mode, m) => {
        const weight = rule.weights[q] * mode[q];
        for (let l = 0; chainRule && l < unknowns; l++) {
          const gradient = exponents[l + 1].map(
            (power, axis) => power && power * values[table[4 * (l + 1) + axis]],
          );
          for (const [axis, part] of chainRule(gradient).entries())
            slopes[l * count + m * dimension + axis] += weight * part;
        }
        for (let l = 0; !chainRule && l < unknowns; l++) {
          for (let axis = 0; axis < dimension; axis++) {
            const power = exponents[l + 1][axis];
            if (power > 0)
              slopes[l * count + m * dimension + axis] += weight * power * values[table[4 * (l + 1) + axis]];
          }
        }
      });
    }
    for (let l = 0; l < unknowns; l++) {
      for (let column = 0; column < count; column++) {
        let sum = slopes[l * count + column];
        for (let k = 0; k < l; k++) sum -= slopes[k * count + column] * fromMonomials[k * unknowns + l];
        slopes[l * count + column] = sum / fromMonomials[l * unknowns + l];
      }
    }
  }
}
