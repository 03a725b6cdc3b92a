import { BATCH, Program } from "../expression/evaluate.ts";
import { Monomials } from "../reconstruction/fit/monomials.ts";
import type { CellPlan } from "../reconstruction/plan.ts";
import { schemeLibrary } from "../scheme/functions.ts";
import type { Problem } from "../scheme/problem.ts";
import {
  cellShapeWriter,
  type ShapeLayout,
  shapeLayout,
  sharedShape,
} from "../scheme/reports/cell-shapes.ts";
import { type Reports, reportedExpressions } from "../scheme/reports/reports.ts";
import type { Library } from "../wgsl/library.ts";
import type { CellBlock } from "./reconstruct/reconstruction.ts";
import { Reconstructor } from "./reconstruct/reconstructor.ts";

/** Where a program's placeholders start among its inputs. */
const FIRST_LEAF = 5;

/** Finds the means of the reported expressions over cells of one kind, as `reportsKernel` does. */
class CellReporter {
  private readonly problem: Problem;
  private readonly layout: ShapeLayout;
  private readonly rowOf: (cell: number) => Float64Array;
  private readonly shared: Float64Array | undefined;
  private readonly reconstructor: Reconstructor;
  private readonly monomials: Monomials;
  private readonly library: Library;
  private readonly program: Program;
  /** By monomial; by point; and by point, then axis of the monomials. */
  private readonly coefficients: Float64Array[];
  private readonly deviations: Float64Array[];
  private readonly slopes: Float64Array[][];

  constructor(problem: Problem, reports: Reports, plan: CellPlan) {
    const states = (length: number): Float64Array[] =>
      Array.from({ length }, () => new Float64Array(problem.equations.variableCount));
    this.problem = problem;
    this.layout = shapeLayout(plan);
    this.rowOf = cellShapeWriter(problem, plan);
    this.shared = plan.sharedBasis ? sharedShape(plan) : undefined;
    this.reconstructor = new Reconstructor(problem, plan);
    this.monomials = new Monomials(plan.dimension, plan.stencils[0].degree);
    this.library = schemeLibrary(problem, { POINTS: 1 });
    this.program = new Program(reportedExpressions(reports), BATCH, reports.leaves);
    this.coefficients = states(this.monomials.count);
    this.deviations = states(this.layout.pointCount);
    this.slopes = this.deviations.map(() => states(plan.dimension));
  }

  report(
    state: Float64Array,
    { run, operators }: CellBlock,
    cells: Int32Array,
    time: number,
    out: Float64Array,
  ): void {
    const { layout, program } = this;
    const { variableCount } = this.problem.equations;
    program.inputs[3].fill(time);
    for (let index = 0, localIndex = run.start; index < run.count; index++, localIndex++) {
      const row = this.rowOf(cells[localIndex]);
      const shape = this.shared ?? row.subarray(4 * layout.frameTexels);
      const pointAt = (q: number): Float64Array =>
        shape.subarray(4 * (layout.pointStart + q * layout.pointTexels));
      const average = state.subarray(localIndex * variableCount, (localIndex + 1) * variableCount);
      this.reconstructor.fit(state, localIndex, operators, index);
      this.convert(shape);
      const theta = Math.min(...this.deviations.map((_, q) => this.evaluate(q, pointAt(q), average)));
      for (let q = 0; q < layout.pointCount; q++) this.fillInputs(q, row, pointAt(q), average, theta);
      program.run(layout.pointCount);
      program.outputs.forEach((values, k, { length }) => {
        out[localIndex * length + k] = this.deviations.reduce(
          (sum, _, q) => sum + pointAt(q)[3] * values[q],
          0,
        );
      });
    }
  }

  private convert(shape: Float64Array): void {
    const { coefficients, layout } = this;
    this.reconstructor.variableRows.forEach((given, variable) => {
      for (let m = 0; m < coefficients.length; m++) {
        let sum = 0;
        for (let l = 0; l < coefficients.length - 1; l++)
          sum += shape[4 * layout.rowTexels * m + l] * given[l];
        coefficients[m][variable] = sum;
      }
    });
  }

  /** Returns the factor that keeps the point's value positive. */
  private evaluate(q: number, point: Float64Array, average: Float64Array): number {
    const { monomials, coefficients } = this;
    const [deviation, slopes] = [this.deviations[q], this.slopes[q]];
    const powers = monomials.valuesAt(point, 0, monomials.count);
    for (const values of [deviation, ...slopes]) values.fill(0);
    for (let m = 0; m < monomials.count; m++) {
      for (let i = 0; i < deviation.length; i++) deviation[i] += powers[m] * coefficients[m][i];
      for (let axis = 0; axis < slopes.length; axis++) {
        const exponent = monomials.exponents[m][axis];
        for (let i = 0; exponent > 0 && i < deviation.length; i++)
          slopes[axis][i] += exponent * powers[monomials.table[4 * m + axis]] * coefficients[m][i];
      }
    }
    return this.library.f64("positivity_factor")(average, [deviation]);
  }

  private fillInputs(
    q: number,
    frame: Float64Array,
    point: Float64Array,
    average: Float64Array,
    theta: number,
  ): void {
    const { equations, scales, mesh } = this.problem;
    const { inputs } = this.program;
    const axes = [0, 1, 2].slice(0, mesh.dimension);
    const state = average.map((value, i) => value + theta * this.deviations[q][i]);
    for (const i of axes)
      inputs[i][q] = axes.reduce((sum, j) => sum + frame[4 * (1 + i) + j] * point[4 + j], frame[i]);
    for (const [i, value] of this.library.f64("primitives")(state).entries())
      if (i < equations.variableCount)
        inputs[FIRST_LEAF + i][q] = value * equations.quantities[i].unit(scales);
    if (!equations.isGas) return;
    const slopes = [0, 1, 2].map(() => new Float64Array(state.length));
    for (const j of axes) {
      for (const k of axes) {
        const factor =
          theta *
          axes.reduce((sum, i) => sum + frame[4 * (1 + axes.length + i) + j] * point[8 + 4 * i + k], 0);
        for (let i = 0; i < state.length; i++) slopes[j][i] += factor * this.slopes[q][k][i];
      }
    }
    const derivatives = this.library.f64("gas_derivatives")(
      state,
      slopes,
      mesh.radii ? scales.length / inputs[1][q] : 0,
    );
    for (const i of [0, 1])
      inputs[FIRST_LEAF + state.length + i][q] = (derivatives[i] * scales.velocity) / scales.length;
  }
}

/** By local index, a row of means. The state's ghosts must be filled. */
export function reportedMeans(
  problem: Problem,
  reports: Reports,
  blocks: CellBlock[],
  cells: Int32Array,
  state: Float64Array,
  time: number,
): Float64Array {
  const means = new Float64Array(cells.length * reportedExpressions(reports).length);
  const byKind: CellReporter[] = [];
  for (const block of blocks) {
    byKind[block.plan.kind] ??= new CellReporter(problem, reports, block.plan);
    byKind[block.plan.kind].report(state, block, cells, time, means);
  }
  return means;
}
