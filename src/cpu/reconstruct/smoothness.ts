import { dot } from "../../common/algebra.ts";
import { type FaceBasis, faceBasisOf } from "../../reconstruction/fit/face-basis.ts";
import type { CellPlan } from "../../reconstruction/plan.ts";
import type { Functions, Library } from "../../wgsl/library.ts";

/** Tests one cell: see smoothness.wgsl. */
export class Smoothness {
  private readonly basis: FaceBasis;
  private readonly variation: Functions["variation"];
  private readonly judge: Functions["smooth_variables"];
  /** A row of coefficients, and the variations of the low and of the high rows. */
  private readonly states: Float64Array[];

  constructor(library: Library, plan: CellPlan, variableCount: number) {
    this.basis = faceBasisOf(plan);
    this.variation = library.f64("variation");
    this.judge = library.f64("smooth_variables");
    this.states = [0, 1, 2].map(() => new Float64Array(variableCount));
  }

  /** `coefficients` are the large stencil's, by variable, in the cell's basis. */
  smoothVariables(average: Float64Array, coefficients: Float64Array[]): Float64Array {
    const { lowRows, faceRows, rotation } = this.basis;
    const [rotated, low, high] = this.states;
    for (let i = 0; i < low.length; i++) low[i] = high[i] = 0;
    for (let row = 0; row < faceRows; row++) {
      for (let i = 0; i < low.length; i++)
        rotated[i] = rotation ? dot(rotation[row], coefficients[i]) : coefficients[i][row];
      const sizes = this.variation(average, rotated);
      const sums = row < lowRows ? low : high;
      for (let i = 0; i < low.length; i++) sums[i] += sizes[i];
    }
    return this.judge(average, low, high);
  }
}
