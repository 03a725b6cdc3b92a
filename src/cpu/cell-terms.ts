import { CellSampler } from "../discretisation/cell-sampler.ts";
import { cellInputs, hasTimedCellTerms } from "../discretisation/cell-terms.ts";
import { diffusionOf, type Problem } from "../discretisation/problem.ts";
import { RingWeights, weightsPerValue } from "../discretisation/ring-weights.ts";
import type { Diffusion } from "../physics/diffusion.ts";
import type { RingTerms } from "../physics/equation-set.ts";
import type { FaceValues } from "./face-values.ts";

/** Finds what each cell's rate has besides the flow through its faces. */
export class CellTerms {
  /** A state's worth for each owned cell. */
  readonly rates: Float64Array;
  private readonly problem: Problem;
  private readonly diffusion: Diffusion | undefined;
  private readonly cells: Int32Array;
  private readonly sampler: CellSampler;
  /** Each cell's averages of the `cellInputs`. */
  private readonly inputs: Float64Array;
  private readonly isTimeDependent: boolean;
  /** By place, on a revolved mesh. */
  private readonly ringWeights: number[][];

  constructor(problem: Problem, cells: Int32Array) {
    this.problem = problem;
    this.diffusion = diffusionOf(problem);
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
      const spread = this.ringWeights[place].at(-2) as number;
      ringTerms.add(average, this.ringExcess(ringTerms, average, faceValues, place), spread, rate);
    }
  }

  /** The mean pressure on the section, less that of the average and any stress round the ring. */
  private ringExcess(terms: RingTerms, average: Float64Array, faceValues: FaceValues, place: number): number {
    const { values, slotStart, pointsPerSide } = faceValues;
    const { diffusion } = this;
    const [weights, stride] = [this.ringWeights[place], weightsPerValue(this.problem)];
    const points = (weights.length - 2) / stride / (slotStart[place + 1] - slotStart[place]);
    let [excess, strain] = [0, 0];
    for (let slot = slotStart[place], at = 0; slot < slotStart[place + 1]; slot++) {
      for (let q = 0; q < points; q++, at += stride) {
        const start = (slot * pointsPerSide + q) * average.length;
        excess += terms.excess(average, values, start, weights[at], weights[at + 1]);
        if (diffusion) strain += diffusion.hoopStrain(average, values, start, weights.slice(at + 2, at + 5));
      }
    }
    return excess - (diffusion?.hoopStress(average, strain, weights[weights.length - 1]) ?? 0);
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
