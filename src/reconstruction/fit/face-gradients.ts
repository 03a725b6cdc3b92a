import type { Rule } from "../../mesh/geometry/quadrature.ts";
import type { CurvilinearMap } from "../layers/curvilinear-map.ts";
import type { CellPlan } from "../plan.ts";
import { faceModes } from "./face-modes.ts";
import type { Monomials } from "./monomials.ts";

/** The modes of a basis's gradients on each face, in reference space. */
export class FaceGradients {
  /** By face, then function, then mode, then axis. */
  readonly values: Float64Array;
  private readonly plan: CellPlan;
  private readonly monomials: Monomials;
  private readonly modes: number[][][];

  constructor(plan: CellPlan, monomials: Monomials) {
    this.plan = plan;
    this.monomials = monomials;
    this.modes = faceModes(plan);
    this.values = new Float64Array(plan.faceCount * plan.stencils[0].unknowns * plan.gradientsPerFace);
  }

  /** `points` are those of the face's `rule`; `fromMonomials` and `curvilinear` are the basis's. */
  placeOn(
    face: number,
    rule: Rule,
    points: Float64Array,
    fromMonomials: Float64Array,
    curvilinear?: CurvilinearMap,
  ): void {
    const { exponents, table } = this.monomials;
    const { dimension, gradientsPerFace: count, stencils } = this.plan;
    const { unknowns } = stencils[0];
    const gradients = this.values.subarray(face * unknowns * count, (face + 1) * unknowns * count).fill(0);
    for (let q = 0; q < rule.pointCount; q++) {
      const values = this.monomials.valuesAt(points, q, unknowns + 1);
      const chainRule = curvilinear?.chainRuleAt(points, q);
      this.modes[face].forEach((mode, m) => {
        const weight = rule.weights[q] * mode[q];
        for (let l = 0; chainRule && l < unknowns; l++) {
          const gradient = exponents[l + 1].map(
            (power, axis) => power && power * values[table[4 * (l + 1) + axis]],
          );
          for (const [axis, part] of chainRule(gradient).entries())
            gradients[l * count + m * dimension + axis] += weight * part;
        }
        for (let l = 0; !chainRule && l < unknowns; l++) {
          for (let axis = 0; axis < dimension; axis++) {
            const power = exponents[l + 1][axis];
            if (power > 0)
              gradients[l * count + m * dimension + axis] +=
                weight * power * values[table[4 * (l + 1) + axis]];
          }
        }
      });
    }
    for (let l = 0; l < unknowns; l++) {
      for (let column = 0; column < count; column++) {
        let sum = gradients[l * count + column];
        for (let k = 0; k < l; k++) sum -= gradients[k * count + column] * fromMonomials[k * unknowns + l];
        gradients[l * count + column] = sum / fromMonomials[l * unknowns + l];
      }
    }
  }
}
