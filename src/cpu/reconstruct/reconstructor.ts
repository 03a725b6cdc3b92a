import type { OperatorBlock } from "../../engine/layout/operator-blocks.ts";
import { CellBasis } from "../../reconstruction/fit/basis.ts";
import { type CellPlan, columnsPerFace } from "../../reconstruction/plan.ts";
import { schemeLibrary } from "../../scheme/functions.ts";
import type { Scheme } from "../../scheme/options.ts";
import { isCharacteristic, type Problem } from "../../scheme/problem.ts";
import type { Functions, Library } from "../../wgsl/library.ts";
import { BAND, bandedSize, multiply } from "./multiply.ts";
import { basisSize, storeBasis, valuesPerCell, wordsPerCell } from "./operator-writer.ts";
import type { SideFluxes } from "./side-fluxes.ts";
import { Smoothness } from "./smoothness.ts";

/** As in teno.wgsl. */
export const MISSING_STENCIL = 1e30;

/** The characteristic variables along one normal. A face projects dozens of coefficients, so it takes L as a matrix. */
class Characteristics {
  /** By rows. */
  readonly fromConserved: Float64Array;
  private readonly units: Float64Array[];
  private readonly eigensystemAt: Functions["eigensystem_at"];
  private readonly project: Functions["to_characteristic"];
  private readonly restore: Functions["from_characteristic"];
  private eigensystem!: ReturnType<Functions["eigensystem_at"]>;

  constructor(library: Library, variableCount: number) {
    this.fromConserved = new Float64Array(variableCount * variableCount);
    this.units = Array.from({ length: variableCount }, (_, i) =>
      new Float64Array(variableCount).fill(1, i, i + 1),
    );
    this.eigensystemAt = library.f64("eigensystem_at");
    this.project = library.f64("to_characteristic");
    this.restore = library.f64("from_characteristic");
  }

  linearizeAt(state: Float64Array, normal: Float64Array): void {
    const { units, fromConserved } = this;
    this.eigensystem = this.eigensystemAt(state, normal);
    for (let i = 0; i < units.length; i++) {
      const column = this.project(this.eigensystem, units[i]);
      for (let field = 0; field < units.length; field++)
        fromConserved[field * units.length + i] = column[field];
    }
  }

  toConserved(fields: Float64Array): Float64Array {
    return this.restore(this.eigensystem, fields);
  }
}

/**
 * Finds one cell's face values: `fit` its stencils, then for each face `select` among them and
 * `evaluate`. Coefficients lie variable by variable, and within a variable stencil by stencil.
 */
export class Reconstructor {
  readonly plan: CellPlan;
  readonly isCharacteristic: boolean;
  /** Whether `select` has left the large stencil since the last `fit`. */
  isTroubled = false;
  isSmooth = false;
  private readonly smoothVariables: Float64Array;
  private readonly smoothness: Smoothness | undefined;
  private readonly scheme: Scheme;
  private readonly library: Library;
  private readonly weigh: Functions["weigh_stencils"];
  private readonly positivity: Functions["positivity_factor"];
  private readonly keepInRange: Functions["keep_in_range"] | undefined;
  private readonly characteristics: Characteristics | undefined;
  private readonly variableCount: number;
  private readonly rowCount: number;
  private readonly wordsPerCell: number;
  private readonly valuesPerCell: number;
  private readonly average: Float64Array;
  private readonly lowest: Float64Array;
  private readonly highest: Float64Array;
  private readonly differences: Float64Array;
  private readonly coefficients: Float64Array;
  /** By variable: the coefficients that `fit` found. */
  readonly variableRows: Float64Array[];
  private readonly projected: Float64Array;
  /** By stencil, then field. */
  private readonly betas: Float64Array[];
  /** The chosen polynomial of each field. */
  private readonly blends: Float64Array[];
  private readonly fieldValues: Float64Array;
  /** By Gauss point: the face value less the average. */
  private readonly deviations: Float64Array[];
  private readonly value: Float64Array;
  private basis: Float64Array;
  private basisStart = 0;
  private missingStencils = 0;

  constructor(problem: Problem, plan: CellPlan) {
    const variableCount = problem.equations.variableCount;
    this.plan = plan;
    this.scheme = problem.scheme;
    this.library = schemeLibrary(problem, { POINTS: plan.pointsPerFace, STENCILS: plan.stencils.length });
    this.weigh = this.library.f64("weigh_stencils");
    this.smoothness = plan.judgesSmoothness ? new Smoothness(this.library, plan, variableCount) : undefined;
    this.positivity = this.library.f64("positivity_factor");
    this.keepInRange = problem.equations.keepsRange ? this.library.f64("keep_in_range") : undefined;
    this.isCharacteristic = isCharacteristic(problem);
    this.characteristics = this.isCharacteristic
      ? new Characteristics(this.library, variableCount)
      : undefined;
    this.variableCount = variableCount;
    // `multiply` writes whole bands.
    this.rowCount = plan.stencils.reduce((sum, { unknowns }) => sum + unknowns, BAND);
    this.wordsPerCell = wordsPerCell(plan);
    this.valuesPerCell = valuesPerCell(plan);
    this.average = new Float64Array(variableCount);
    this.smoothVariables = new Float64Array(variableCount);
    this.lowest = new Float64Array(variableCount);
    this.highest = new Float64Array(variableCount);
    this.differences = new Float64Array(plan.stencils[0].members);
    this.coefficients = new Float64Array(variableCount * this.rowCount + BAND);
    this.variableRows = Array.from({ length: variableCount }, (_, i) =>
      this.coefficients.subarray(i * this.rowCount),
    );
    this.projected = new Float64Array(variableCount * this.rowCount);
    this.betas = plan.stencils.map(() => new Float64Array(variableCount));
    this.blends = Array.from({ length: variableCount }, () => new Float64Array(plan.stencils[0].unknowns));
    this.fieldValues = new Float64Array(variableCount * plan.pointsPerFace + BAND);
    this.deviations = Array.from({ length: plan.pointsPerFace }, () => new Float64Array(variableCount));
    this.value = new Float64Array(variableCount);
    this.basis = new Float64Array(basisSize(plan));
    storeBasis(plan, new CellBasis(plan), this.basis, 0);
  }

  /** `index` is the cell's row in `block`. A smooth cell is then ready to `evaluate`. */
  fit(state: Float64Array, localIndex: number, { words, values }: OperatorBlock, index: number): void {
    const { variableCount, differences, plan, average } = this;
    this.isTroubled = false;
    this.missingStencils = words[index * this.wordsPerCell];
    for (let i = 0; i < variableCount; i++) average[i] = state[localIndex * variableCount + i];
    let word = index * this.wordsPerCell + 1;
    let value = index * this.valuesPerCell;
    if (!plan.sharedBasis) {
      this.basis = values;
      this.basisStart = value + this.valuesPerCell - basisSize(plan);
    }
    for (let stencil = 0, row = 0; stencil < plan.stencils.length; stencil++) {
      const { members, unknowns } = plan.stencils[stencil];
      for (let variable = 0; variable < variableCount; variable++) {
        const own = average[variable];
        for (let i = 0; i < members; i++)
          differences[i] = state[words[word + i] * variableCount + variable] - own;
        if (stencil === 0 && this.scheme.limiter === "extended-bounds") this.findBounds(variable);
        multiply(values, value, unknowns, members, differences, this.variableRows[variable], row);
      }
      word += members;
      value += bandedSize(unknowns, members);
      row += unknowns;
      if (stencil > 0) continue;
      if (this.smoothness)
        this.smoothVariables.set(this.smoothness.smoothVariables(average, this.variableRows));
      this.isSmooth = !this.smoothVariables.includes(0);
      if (!this.isSmooth) continue;
      for (let i = 0; i < variableCount; i++)
        for (let l = 0; l < unknowns; l++) this.blends[i][l] = this.variableRows[i][l];
      return;
    }
  }

  /** Takes the characteristic fields at this state, along this normal. */
  orient(state: Float64Array, normal: Float64Array): void {
    this.characteristics?.linearizeAt(state, normal);
  }

  select(): void {
    const { plan, characteristics } = this;
    const size = plan.stencils[0].unknowns;
    const source = characteristics ? this.projected : this.coefficients;
    for (let field = 0; field < this.variableCount; field++) {
      if (characteristics) this.project(characteristics, field);
      this.findBetas(source, field);
    }
    const weights = this.weigh(this.betas, this.smoothVariables);
    for (let field = 0; field < this.variableCount; field++) {
      const start = field * this.rowCount;
      const blend = this.blends[field];
      const large = weights[0][field];
      if (large < 0.5) this.isTroubled = true;
      for (let l = 0; l < size; l++) blend[l] = large * source[start + l];
      for (let stencil = 1, row = start + size; stencil < weights.length; stencil++) {
        const { unknowns } = plan.stencils[stencil];
        const weight = weights[stencil][field];
        for (let l = 0; l < unknowns && weight !== 0; l++) blend[l] += weight * source[row + l];
        row += unknowns;
      }
    }
  }

  /** Writes the face's states, one per Gauss point, from row `firstRow` of `out` on. */
  evaluate(face: number, isFirstOrder: boolean, out: Float64Array, firstRow: number): void {
    const { variableCount, deviations, average, fieldValues, characteristics, value } = this;
    const points = this.plan.pointsPerFace;
    const size = this.plan.stencils[0].unknowns;
    const basisStart = this.basisStart + face * bandedSize(columnsPerFace(this.plan), size);
    for (let field = 0; field < variableCount; field++)
      multiply(this.basis, basisStart, points, size, this.blends[field], fieldValues, field * points);
    for (let point = 0; point < points; point++) {
      for (let field = 0; field < variableCount; field++) value[field] = fieldValues[field * points + point];
      const deviation = characteristics && !this.isSmooth ? characteristics.toConserved(value) : value;
      for (let i = 0; i < variableCount; i++) deviations[point][i] = deviation[i];
    }
    if (this.scheme.limiter === "extended-bounds") {
      const factors = this.library.f64("extended_bounds_factors")(deviations, this.lowest, this.highest);
      for (const deviation of deviations) for (let i = 0; i < variableCount; i++) deviation[i] *= factors[i];
    }
    const theta = isFirstOrder ? 0 : this.positivity(average, deviations);
    for (let point = 0; point < points; point++) {
      for (let i = 0; i < variableCount; i++) value[i] = average[i] + theta * deviations[point][i];
      const kept = this.keepInRange ? this.keepInRange(average, value) : value;
      for (let i = 0; i < variableCount; i++) out[(firstRow + point) * variableCount + i] = kept[i];
    }
  }

  /** The side's own diffusive flux. It takes the large stencil, whatever `select` has chosen. */
  diffuse(fluxes: SideFluxes, index: number, face: number, isFirstOrder: boolean): Float64Array {
    const [columns, size] = [columnsPerFace(this.plan), this.plan.stencils[0].unknowns];
    const basisStart = this.basisStart + face * bandedSize(columns, size);
    for (let variable = 0; variable < this.variableCount; variable++)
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
    const { projected, coefficients, rowCount, variableCount } = this;
    const first = field * variableCount;
    const start = field * rowCount;
    let variable = 0;
    if (variableCount < 4) projected.fill(0, start, start + rowCount);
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
    for (; variable < variableCount; variable++) {
      const factor = fromConserved[first + variable];
      for (let row = 0; row < rowCount; row++)
        projected[start + row] += factor * coefficients[row + variable * rowCount];
    }
  }

  /** The basis is orthonormal in the norm that β is. */
  private findBetas(source: Float64Array, field: number): void {
    const { plan, betas } = this;
    const start = field * this.rowCount;
    for (let stencil = 0, row = start; stencil < betas.length; stencil++) {
      let sum = 0;
      for (const end = row + plan.stencils[stencil].unknowns; row < end; row++)
        sum += source[row] * source[row];
      betas[stencil][field] = (this.missingStencils >> stencil) & 1 ? MISSING_STENCIL : sum;
    }
    if (this.scheme.type === "cweno") betas[0][field] = this.optimalBeta(source, start);
  }

  /** β of CWENO's optimal polynomial: the large stencil's, less the small ones' linear shares. */
  private optimalBeta(source: Float64Array, start: number): number {
    const { stencils, faceCount } = this.plan;
    const small = 1 / (this.scheme["central-weight"] * faceCount);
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
