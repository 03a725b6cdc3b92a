import { BOUNDARY_STATE_SIZE, boundaryStateStarts, faceShapes } from "../../engine/boundary-state.ts";
import type { Domain } from "../../engine/domain.ts";
import type { FaceSet } from "../../engine/faces.ts";
import { faceLibrary } from "../../scheme/functions.ts";
import type { Problem } from "../../scheme/problem.ts";
import { INTEGRATORS } from "../../scheme/time/integrators.ts";
import type { Functions } from "../../wgsl/library.ts";
import type { FaceValues } from "../reconstruct/face-values.ts";

/** One face's boundary state as the latest stage left it and as the step found it, and the integrator's two sums. */
type Registers = Record<"staged" | "current" | "sum" | "kept", Float64Array>;

/** The boundary state of the faces of one boundary. */
export class BoundaryState {
  /** For each face, at the latest stage. */
  readonly shifts: Float64Array;
  private readonly problem: Problem;
  private readonly set: FaceSet;
  private readonly faces: (Registers & {
    shape: Omit<Parameters<Functions["non_reflecting_rates"]>[0], "states" | "average">;
    localIndex: number;
    start: number;
  })[];
  private readonly findRates: Functions["non_reflecting_rates"];
  private readonly rates = new Float64Array(BOUNDARY_STATE_SIZE);

  constructor(problem: Problem, domain: Domain, set: FaceSet) {
    const starts = boundaryStateStarts(problem, set.sides);
    this.problem = problem;
    this.set = set;
    this.shifts = new Float64Array(set.sides.length);
    this.findRates = faceLibrary(problem, set.patch, set.rule.pointCount).f64("non_reflecting_rates");
    this.faces = faceShapes(problem, set, set.sides).map(
      ({ gradients, normal, offset, lengthScale }, face) => {
        const shape = {
          weights: set.rule.weights,
          gradient_weights: gradients.map((slope) => Float64Array.from(slope)),
          normal: Float64Array.from(normal),
          offset: Float64Array.from(offset),
          length_scale: lengthScale,
        };
        const [staged, current, sum, kept] = Array.from(
          { length: 4 },
          () => new Float64Array(BOUNDARY_STATE_SIZE),
        );
        const localIndex = domain.localIndices[problem.mesh.sideCells[set.sides[face]]];
        return { shape, localIndex, start: starts[face], staged, current, sum, kept };
      },
    );
  }

  load(whole: Float64Array): void {
    for (const { staged, start } of this.faces)
      staged.set(whole.subarray(start, start + BOUNDARY_STATE_SIZE));
  }

  readInto(whole: Float64Array): void {
    for (const { staged, start } of this.faces) whole.set(staged, start);
  }

  /** Finds the shifts for a stage's input, and takes the boundary state through that stage. `dt` is in solver units. */
  takeStage(index: number, dt: number, isRetry: boolean, state: Float64Array, faceValues: FaceValues): void {
    const { problem, set, rates } = this;
    const { variableCount } = problem.equations;
    const stage = INTEGRATORS[problem.integrator][index];
    const { weights } = set.rule;

    const row = (table: Float64Array, at: number): Float64Array =>
      table.subarray(at * variableCount, (at + 1) * variableCount);
    this.faces.forEach(({ shape, localIndex, staged, current, sum, kept }, face) => {
      const first = faceValues.slotOf(set.sides[face]) * faceValues.pointsPerSide;
      const states = Array.from(weights, (_, q) => row(faceValues.values, first + q));
      if (index === 0 && isRetry) staged.set(current);
      const found = this.findRates(
        { ...shape, states, average: row(state, localIndex) },
        staged,
        staged.subarray(4),
      );
      this.shifts[face] = found.shift;
      staged.set([...found.mean, ...found.wave]);
      rates.set([...found.mean_rate, ...found.wave_rate]);
      if (index === 0) current.set(staged);
      for (let i = 0; i < BOUNDARY_STATE_SIZE; i++) {
        sum[i] = (index === 0 ? 0 : sum[i]) + stage.accumulate * rates[i];
        const fromKept = stage.fromKept ? stage.fromKept * kept[i] : 0;
        staged[i] = current[i] + dt * (stage.fromSum * sum[i] + stage.fromRate * rates[i] + fromKept);
      }
      if (stage.keepsSum) kept.set(sum);
    });
  }
}
