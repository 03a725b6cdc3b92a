import { MISSING_STENCIL_BETA, smallShare } from "../discretisation/constants.ts";
import type { OperatorBlock } from "../discretisation/operator-blocks.ts";
import { isCharacteristic, isRamped, type Problem, type Scheme } from "../discretisation/problem.ts";
import type { Characteristics } from "../physics/equation-set.ts";
import type { Equations } from "../physics/index.ts";
import { CellBasis } from "../reconstruction/basis.ts";
import { type CellPlan, columnsPerFace } from "../reconstruction/plan.ts";
import { limitToBounds } from "./limiters.ts";
import { BAND, bandedSize, multiply } from "./multiply.ts";
import { basisSize, storeBasis, valuesPerCell, wordsPerCell } from "./operator-writer.ts";
import type { SideFluxes } from "./side-fluxes.ts";
import { steadyTeno } from "./steady-weighting.ts";
import { takeOffAllowance, WEIGHTINGS, type Weighting } from "./weightings.ts";

/**
 * Finds one cell's face values: `fit` its stencils, then for each face `select` among them and
 * `evaluate`. Coefficients lie variable by variable, and within a variable stencil by stencil.
 */
export class Reconstructor {
  readonly plan: CellPlan;
  readonly isCharacteristic: boolean;
  /** Whether `select` has left the large stencil since the last `fit`. */
  isTroubled = false;
  private readonly scheme: Scheme;
  private readonly equations: Equations;
  private readonly waves: Characteristics | undefined;
  private readonly weighting: Weighting;
  private readonly width: number;
  private readonly rowCount: number;
  private readonly wordsPerCell: number;
  private readonly valuesPerCell: number;
  private readonly average: Float64Array;
  private readonly lowest: Float64Array;
  private readonly highest: Float64Array;
  private readonly differences: Float64Array;
  private readonly coefficients: Float64Array;
  private readonly variableRows: Float64Array[];
  private readonly projected: Float64Array;
  /** By field, then stencil. */
  private readonly betas: Float64Array[];
  private readonly weights: Float64Array;
  /** The chosen polynomial of each field. */
  private readonly blends: Float64Array[];
  private readonly fieldValues: Float64Array;
  private readonly deviations: Float64Array;
  private basis: Float64Array;
  private basisStart = 0;
  private missingStencils = 0;

  constructor(problem: Problem, plan: CellPlan) {
    const width = problem.equations.width;
    this.plan = plan;
    this.scheme = problem.scheme;
    this.equations = problem.equations;
    this.waves = isCharacteristic(problem)
      ? problem.equations.characteristics?.(problem.scheme.isLowMach)
      : undefined;
    this.isCharacteristic = this.waves !== undefined;
    this.weighting = isRamped(problem) ? steadyTeno(problem.scheme.cutoff) : WEIGHTINGS[problem.scheme.type];
    this.width = width;
    this.rowCount = plan.stencils.reduce((sum, { unknowns }) => sum + unknowns, 0);
    this.wordsPerCell = wordsPerCell(plan);
    this.valuesPerCell = valuesPerCell(plan);
    this.average = new Float64Array(width);
    this.lowest = new Float64Array(width);
    this.highest = new Float64Array(width);
    this.differences = new Float64Array(plan.stencils[0].members);
    this.coefficients = new Float64Array(width * this.rowCount + BAND);
    this.variableRows = Array.from({ length: width }, (_, i) =>
      this.coefficients.subarray(i * this.rowCount),
    );
    this.projected = new Float64Array(width * this.rowCount);
    this.betas = Array.from({ length: width }, () => new Float64Array(plan.stencils.length));
    this.weights = new Float64Array(plan.stencils.length);
    this.blends = Array.from({ length: width }, () => new Float64Array(plan.stencils[0].unknowns));
    this.fieldValues = new Float64Array(width * plan.pointsPerFace + BAND);
    this.deviations = new Float64Array(width * plan.pointsPerFace);
    this.basis = new Float64Array(basisSize(plan));
    storeBasis(plan, new CellBasis(plan), this.basis, 0);
  }

  /** `index` is the cell's row in `block`. */
  fit(state: Float64Array, place: number, { words, values }: OperatorBlock, index: number): void {
    const { width, differences, plan } = this;
    this.isTroubled = false;
    this.missingStencils = words[index * this.wordsPerCell];
    for (let variable = 0; variable < width; variable++) {
      const average = state[place * width + variable];
      this.average[variable] = average;
      let word = index * this.wordsPerCell + 1;
      let value = index * this.valuesPerCell;
      let row = variable * this.rowCount;
      for (let stencil = 0; stencil < plan.stencils.length; stencil++) {
        const { members, unknowns } = plan.stencils[stencil];
        for (let i = 0; i < members; i++) differences[i] = state[words[word++] * width + variable] - average;
        if (stencil === 0 && this.scheme.limiter !== "none") this.findBounds(variable);
        value = multiply(values, value, unknowns, members, differences, this.coefficients, row);
        row += unknowns;
      }
      if (!plan.sharedBasis) {
        this.basis = values;
        this.basisStart = value;
      }
    }
  }

  /** Takes the characteristic fields at this state, along this normal. */
  orient(state: Float64Array, normal: Float64Array): void {
    this.waves?.placeAt(state, normal);
  }

  select(): void {
    const { weights, plan, waves, betas, scheme } = this;
    const size = plan.stencils[0].unknowns;
    const source = waves ? this.projected : this.coefficients;
    for (let field = 0; field < this.width; field++) {
      if (waves) this.project(waves, field);
      this.findBetas(source, field * this.rowCount, betas[field]);
    }
    if (scheme.allowance) takeOffAllowance(betas, scheme.allowance);
    for (let field = 0; field < this.width; field++) {
      const start = field * this.rowCount;
      const blend = this.blends[field];
      this.weighting(betas[field], weights, scheme);
      if (weights[0] < 0.5) this.isTroubled = true;
      for (let l = 0; l < size; l++) blend[l] = weights[0] * source[start + l];
      for (let stencil = 1, row = start + size; stencil < weights.length; stencil++) {
        const { unknowns } = plan.stencils[stencil];
        for (let l = 0; l < unknowns && weights[stencil] !== 0; l++)
          blend[l] += weights[stencil] * source[row + l];
        row += unknowns;
      }
    }
  }

  /** Writes the face's states, one per Gauss point. */
  evaluate(face: number, isFirstOrder: boolean, out: Float64Array, outStart: number): void {
    const { width, deviations, average, fieldValues, waves } = this;
    const points = this.plan.pointsPerFace;
    const size = this.plan.stencils[0].unknowns;
    const basisStart = this.basisStart + face * bandedSize(columnsPerFace(this.plan), size);
    for (let field = 0; field < width; field++) {
      multiply(this.basis, basisStart, points, size, this.blends[field], fieldValues, field * points);
    }
    for (let point = 0; point < points; point++) {
      for (let i = 0; i < width; i++) {
        let value = waves ? 0 : fieldValues[i * points + point];
        for (let field = 0; waves && field < width; field++) {
          value += waves.toConserved[i * width + field] * fieldValues[field * points + point];
        }
        deviations[point * width + i] = value;
      }
    }
    if (this.scheme.limiter !== "none") limitToBounds(deviations, this.lowest, this.highest);
    const share = isFirstOrder ? 0 : this.equations.positiveShare(average, deviations);
    for (let start = 0; start < deviations.length; start += width) {
      for (let i = 0; i < width; i++) out[outStart + start + i] = average[i] + share * deviations[start + i];
      this.equations.boundFaceValue?.(average, out, outStart + start);
    }
  }

  /** The side's own diffusive flux. It takes the large stencil, whatever `select` has chosen. */
  diffuse(fluxes: SideFluxes, index: number, face: number, isFirstOrder: boolean): Float64Array {
    const [columns, size] = [columnsPerFace(this.plan), this.plan.stencils[0].unknowns];
    const basisStart = this.basisStart + face * bandedSize(columns, size);
    for (let variable = 0; variable < this.width; variable++)
      multiply(
        this.basis,
        basisStart,
        columns,
        size,
        this.variableRows[variable],
        fluxes.columns,
        variable * columns,
      );
    return fluxes.find(index, face, this.average, isFirstOrder);
  }

  private findBounds(variable: number): void {
    this.lowest[variable] = this.differences.reduce((least, difference) => Math.min(least, difference), 0);
    this.highest[variable] = this.differences.reduce((most, difference) => Math.max(most, difference), 0);
  }

  /** The projection commutes with the fit, so it applies to the coefficients. */
  private project({ fromConserved }: Characteristics, field: number): void {
    const { projected, coefficients, rowCount, width } = this;
    const first = field * width;
    const start = field * rowCount;
    let variable = 0;
    if (width < 4) projected.fill(0, start, start + rowCount);
    else {
      // Four terms at once run twice as fast.
      const a = fromConserved[first];
      const b = fromConserved[first + 1];
      const c = fromConserved[first + 2];
      const d = fromConserved[first + 3];
      for (let row = 0; row < rowCount; row++) {
        projected[start + row] =
          a * coefficients[row] +
          b * coefficients[row + rowCount] +
          c * coefficients[row + 2 * rowCount] +
          d * coefficients[row + 3 * rowCount];
      }
      variable = 4;
    }
    for (; variable < width; variable++) {
      const factor = fromConserved[first + variable];
      for (let row = 0; row < rowCount; row++)
        projected[start + row] += factor * coefficients[row + variable * rowCount];
    }
  }

  private findBetas(source: Float64Array, start: number, betas: Float64Array): void {
    const { plan } = this;
    for (let stencil = 0, row = start; stencil < betas.length; stencil++) {
      let sum = 0;
      for (const end = row + plan.stencils[stencil].unknowns; row < end; row++)
        sum += source[row] * source[row];
      betas[stencil] = (this.missingStencils >> stencil) & 1 ? MISSING_STENCIL_BETA : sum;
    }
    if (this.scheme.type === "cweno") betas[0] = this.optimalBeta(source, start);
  }

  /** β of CWENO's optimal polynomial: the large stencil's, less the small ones' linear shares. */
  private optimalBeta(source: Float64Array, start: number): number {
    const { stencils, faceCount } = this.plan;
    const small = smallShare(this.scheme, faceCount);
    let sum = 0;
    for (let l = 0; l < stencils[0].unknowns; l++) {
      let coefficient = source[start + l];
      for (let face = 0; face < faceCount && l < stencils[1].unknowns; face++) {
        coefficient -= small * source[start + stencils[0].unknowns + face * stencils[1].unknowns + l];
      }
      sum += coefficient * coefficient;
    }
    return sum / (1 - small * faceCount) ** 2;
  }
}
