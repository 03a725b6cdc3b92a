import { stateReader } from "../../physics/index.ts";
import { schemeLibrary } from "../../scheme/functions.ts";
import type { Problem } from "../../scheme/problem.ts";
import { AxisymmetricWeights, weightsPerValue } from "../../scheme/sources/axisymmetric-weights.ts";
import { CellSampler, hasTimedSources, sourceInputs } from "../../scheme/sources/inputs.ts";
import type { Library } from "../../wgsl/library.ts";
import type { FaceValues } from "../reconstruct/face-values.ts";

/** Finds what each cell's rate has besides the flow through its faces. */
export class Sources {
  /** A state's worth for each owned cell. */
  readonly rates: Float64Array;
  private readonly problem: Problem;
  private readonly library: Library;
  private readonly stateOf: ReturnType<typeof stateReader>;
  private readonly cells: Int32Array;
  private readonly sampler: CellSampler;
  /** Each cell's averages of the `sourceInputs`. */
  private readonly inputs: Float64Array;
  private readonly isTimeDependent: boolean;
  /** By local index, on a revolved mesh. */
  private readonly axisymmetricWeights: number[][];

  constructor(problem: Problem, cells: Int32Array) {
    this.problem = problem;
    this.library = schemeLibrary(problem);
    this.cells = cells;
    this.stateOf = stateReader(problem.equations);
    this.rates = new Float64Array(cells.length * problem.equations.variableCount);
    this.sampler = new CellSampler(problem, sourceInputs(problem));
    this.inputs = new Float64Array(cells.length * this.sampler.values.length);
    this.isTimeDependent = hasTimedSources(problem);
    const rings = problem.equations.hasAxisymmetricSource && new AxisymmetricWeights(problem);
    this.axisymmetricWeights = rings ? Array.from(cells, (cell) => rings.of(cell)) : [];
    this.averageInputs(0);
  }

  /** `time` is in the case's units. */
  find(state: Float64Array, faceValues: FaceValues, time: number): void {
    const { source, equations } = this.problem;
    const { variableCount, gravity, hasAxisymmetricSource } = equations;
    const { library } = this;
    const count = this.sampler.values.length;
    if (this.isTimeDependent) this.averageInputs(time);
    for (let localIndex = 0; localIndex < this.cells.length; localIndex++) {
      const average = state.subarray(localIndex * variableCount, (localIndex + 1) * variableCount);
      const rate = this.rates.subarray(localIndex * variableCount, (localIndex + 1) * variableCount);
      for (let i = 0; i < variableCount; i++) rate[i] = source ? this.inputs[localIndex * count + i] : 0;
      const add = (term: Float64Array): void => {
        for (let i = 0; i < variableCount; i++) rate[i] += term[i];
      };
      if (gravity)
        add(
          library.f64("gravity_source")(
            average,
            this.inputs.subarray(localIndex * count + (source ? variableCount : 0)),
          ),
        );
      if (!hasAxisymmetricSource) continue;
      const inverseRadius = this.axisymmetricWeights[localIndex].at(-2) as number;
      add(
        library.f64("axisymmetric_source")(
          average,
          this.hoopPressure(average, faceValues, localIndex),
          inverseRadius,
        ),
      );
    }
  }

  /** The mean pressure on the section, less that of the average and any stress round the ring. */
  private hoopPressure(
    average: Float64Array,
    { values, slotStart, pointsPerSide }: FaceValues,
    localIndex: number,
  ): number {
    const { library } = this;
    const isViscous = this.problem.equations.viscosity !== undefined;
    const [weights, stride] = [this.axisymmetricWeights[localIndex], weightsPerValue(this.problem)];
    const points = (weights.length - 2) / stride / (slotStart[localIndex + 1] - slotStart[localIndex]);
    const excessOf = library.f64("pressure_excess");
    let [excess, strain] = [0, 0];
    for (let slot = slotStart[localIndex], at = 0; slot < slotStart[localIndex + 1]; slot++) {
      for (let q = 0; q < points; q++, at += stride) {
        const value = this.stateOf(values, slot * pointsPerSide + q);
        excess += excessOf(average, value, weights[at], weights[at + 1]);
        if (isViscous)
          strain += library.f64("hoop_strain")(
            average,
            value,
            Float64Array.of(weights[at + 2], weights[at + 3]),
            weights[at + 4],
          );
      }
    }
    return (
      excess - (isViscous ? library.f64("hoop_stress")(average, strain, weights[weights.length - 1]) : 0)
    );
  }

  private averageInputs(time: number): void {
    const { sampler, inputs } = this;
    const count = sampler.values.length;
    this.cells.forEach((cell, localIndex) => {
      sampler.sample(cell, time);
      for (let i = 0; i < count; i++) inputs[localIndex * count + i] = sampler.average(i);
    });
  }
}
