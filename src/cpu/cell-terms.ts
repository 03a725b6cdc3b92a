import { CellSampler } from "../discretisation/cell-sampler.ts";
import { cellInputs, hasTimedCellTerms } from "../discretisation/cell-terms.ts";
import type { Problem } from "../discretisation/problem.ts";
import { RingWeights } from "../discretisation/ring-weights.ts";
import type { RingTerms } from "../physics/equation-set.ts";
import type { FaceValues } from "./face-values.ts";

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
  /** By place, on a revolved mesh. */
  private readonly ringWeights: number[][];

  constructor(problem: Problem, cells: Int32Array) {
    this.problem = problem;
    this.cells = cells;
    this.rates = new Float64Array(cells.length * problem.equations.width);
    this.sampler = new CellSampler(problem, cellInputs(problem));
    this.inputs = new Float64Array(cells.length * this.sampler.values.length);
    this.isTimeDependent = hasTimedCellTerms(problem);
    const rings = problem.equations.ringTerms && new RingWeights(problem);
    this.ringWeights = rings ? Array.from(cells, (cell) => rings.of(cell)) : [];
    this.averageInputs(0);
  }

  /** `time` is in the case's units. */
  find(state: Float64Array, faceValues: FaceValues, time: number): void {
    const { source, equations } = this.problem;
    const { width, bodyForce, ringTerms } = equations;
    const count = this.sampler.values.length;
    if (this.isTimeDependent) this.averageInputs(time);
    for (let place = 0; place < this.cells.length; place++) {
      const average = state.subarray(place * width, (place + 1) * width);
      const rate = this.rates.subarray(place * width, (place + 1) * width);
      for (let i = 0; i < width; i++) rate[i] = source ? this.inputs[place * count + i] : 0;
      bodyForce?.add(average, this.inputs.subarray(place * count + (source ? width : 0)), rate);
      if (!ringTerms) continue;
      const spread = this.ringWeights[place].at(-1) as number;
      ringTerms.add(average, this.ringExcess(ringTerms, average, faceValues, place), spread, rate);
    }
  }

  private ringExcess(terms: RingTerms, average: Float64Array, faceValues: FaceValues, place: number): number {
    const { values, slotStart, pointsPerSide } = faceValues;
    const weights = this.ringWeights[place];
    const points = (weights.length - 1) / 2 / (slotStart[place + 1] - slotStart[place]);
    let excess = 0;
    for (let slot = slotStart[place], at = 0; slot < slotStart[place + 1]; slot++) {
      for (let q = 0; q < points; q++, at += 2) {
        const start = (slot * pointsPerSide + q) * average.length;
        excess += terms.excess(average, values, start, weights[at], weights[at + 1]);
      }
    }
    return excess;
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
