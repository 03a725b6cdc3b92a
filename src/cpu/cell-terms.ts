import { CellSampler } from "../discretisation/cell-sampler.ts";
import { cellInputs, hasTimedCellTerms } from "../discretisation/cell-terms.ts";
import type { Problem } from "../discretisation/problem.ts";

/** Finds what each cell's rate has besides the flow through its faces. */
export class CellTerms {
  /** A state's worth for each owned cell. */
  readonly rates: Float64Array;
  private readonly problem: Problem;
  private readonly cells: Int32Array;
  private readonly sampler: CellSampler;
  /** Each cell's averages of the `cellInputs`. */
  private readonly inputs: Float64Array;
  private readonly isTimeDependent: boolean;

  constructor(problem: Problem, cells: Int32Array) {
    this.problem = problem;
    this.cells = cells;
    this.rates = new Float64Array(cells.length * problem.equations.width);
    this.sampler = new CellSampler(problem, cellInputs(problem));
    this.inputs = new Float64Array(cells.length * this.sampler.values.length);
    this.isTimeDependent = hasTimedCellTerms(problem);
    this.averageInputs(0);
  }

  /** `time` is in the case's units. */
  find(state: Float64Array, time: number): void {
    const { source, equations } = this.problem;
    const { width, bodyForce } = equations;
    const count = this.sampler.values.length;
    if (this.isTimeDependent) this.averageInputs(time);
    for (let place = 0; place < this.cells.length; place++) {
      const average = state.subarray(place * width, (place + 1) * width);
      const rate = this.rates.subarray(place * width, (place + 1) * width);
      for (let i = 0; i < width; i++) rate[i] = source ? this.inputs[place * count + i] : 0;
      bodyForce?.add(average, this.inputs.subarray(place * count + (source ? width : 0)), rate);
    }
  }

  private averageInputs(time: number): void {
    const { sampler, inputs } = this;
    const count = sampler.values.length;
    this.cells.forEach((cell, place) => {
      sampler.sample(cell, time);
      for (let i = 0; i < count; i++) inputs[place * count + i] = sampler.average(i);
    });
  }
}
