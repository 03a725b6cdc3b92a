import { type FrameLayout, FrameWriter, frameLayout } from "../../engine/layout/side-frames.ts";
import { faceModes } from "../../reconstruction/fit/face-modes.ts";
import { type CellPlan, columnsPerFace } from "../../reconstruction/plan.ts";
import { schemeLibrary } from "../../scheme/functions.ts";
import type { Problem } from "../../scheme/problem.ts";
import type { Library } from "../../wgsl/library.ts";
import { BAND } from "./multiply.ts";

/** Finds each side's own mean diffusive flux from the large stencil's polynomial, for a run of cells of one shape. */
export class SideFluxes {
  /** For the caller to fill, variable after variable: the polynomial's values less the average, then its gradients. */
  readonly columns: Float64Array;
  private readonly library: Library;
  private readonly plan: CellPlan;
  private readonly layout: FrameLayout;
  private readonly frames: Float64Array;
  private readonly modes: number[][][];
  private readonly deviations: Float64Array[];
  private readonly state: Float64Array;
  private readonly modeGradients: Float64Array[];
  private readonly gradients: Float64Array[];
  private readonly normal = new Float64Array(3);
  private readonly matrix = new Float64Array(9);
  private readonly flux: Float64Array;

  constructor(problem: Problem, plan: CellPlan, cells: Int32Array) {
    const { variableCount } = problem.equations;
    this.library = schemeLibrary(problem, { POINTS: plan.pointsPerFace });
    this.plan = plan;
    this.layout = frameLayout(plan);
    this.frames = new Float64Array(4 * this.layout.texels * cells.length);
    this.modes = faceModes(plan);
    this.columns = new Float64Array(variableCount * columnsPerFace(plan) + BAND);
    const states = (length: number): Float64Array[] =>
      Array.from({ length }, () => new Float64Array(variableCount));
    this.deviations = states(plan.pointsPerFace);
    this.state = new Float64Array(variableCount);
    this.modeGradients = states(plan.gradientsPerFace);
    this.gradients = states(plan.dimension);
    this.flux = new Float64Array(variableCount);
    const writer = new FrameWriter(problem, plan);
    for (const [index, cell] of cells.entries())
      writer.write(cell, this.frames, 4 * this.layout.texels * index);
  }

  /** The side of face `face` of the run's cell `index`. The result lasts until the next call. */
  find(index: number, face: number, average: Float64Array, isFirstOrder: boolean): Float64Array {
    const { columns, deviations, frames, state, normal, flux, layout, plan } = this;
    const { dimension, pointsPerFace: points } = plan;
    const [variableCount, count] = [state.length, columnsPerFace(plan)];
    const frame = 4 * layout.texels * index;
    const side = frame + 4 * (layout.matrixTexels + face * layout.faceTexels);
    for (let q = 0; q < points; q++)
      for (let i = 0; i < variableCount; i++) deviations[q][i] = columns[i * count + q];
    this.findMatrix(frame, side);
    const depth = Math.abs(frames[side]);
    const isSteep = this.findModeGradients(average) * depth * depth > 1;
    const isRough = isFirstOrder || isSteep || this.library.f64("positivity_factor")(average, deviations) < 1;
    const viscousFlux = this.library.f64("viscous_flux");
    flux.fill(0);
    for (let q = 0; q < points && !isRough; q++) {
      for (let i = 0; i < variableCount; i++) state[i] = average[i] + deviations[q][i];
      for (let axis = 0; axis < dimension; axis++) normal[axis] = frames[side + 1 + q * dimension + axis];
      this.findGradients(this.modes[face], q);
      const invRadius = plan.isRevolved ? frames[side + 1 + points * dimension + q] : 0;
      const part = viscousFlux(state, this.gradients, normal, invRadius);
      for (let i = 0; i < variableCount; i++) flux[i] += part[i];
    }
    return this.library.f64("side_of")(flux, average, depth, isRough);
  }

  /** On a level side, the rows lose their parts along the normal. */
  private findMatrix(frame: number, side: number): void {
    const { frames, matrix } = this;
    const { dimension } = this.plan;
    for (let i = 0; i < dimension * dimension; i++) matrix[i] = frames[frame + i];
    if (frames[side] > 0) return;
    const normal = frames.subarray(side + 1, side + 1 + dimension);
    for (let at = 0; at < dimension * dimension; at += dimension) {
      const along =
        normal.reduce((sum, x, axis) => sum + x * matrix[at + axis], 0) / Math.hypot(...normal) ** 2;
      for (let axis = 0; axis < dimension; axis++) matrix[at + axis] -= along * normal[axis];
    }
  }

  /** Takes the modes of the gradients out of reference space, and returns their steepness. */
  private findModeGradients(average: Float64Array): number {
    const { columns, matrix, modeGradients, plan } = this;
    const { dimension, pointsPerFace, gradientsPerFace } = plan;
    const [variableCount, count] = [average.length, columnsPerFace(plan)];
    const steepnessOf = this.library.f64("steepness");
    let steepness = 0;
    for (let k = 0; k < gradientsPerFace; k++) {
      const axis = k % dimension;
      for (let i = 0; i < variableCount; i++) {
        let slope = 0;
        for (let row = 0; row < dimension; row++)
          slope += matrix[row * dimension + axis] * columns[i * count + pointsPerFace + k - axis + row];
        modeGradients[k][i] = slope;
      }
      steepness += steepnessOf(average, modeGradients[k]);
    }
    return steepness;
  }

  private findGradients(modes: number[][], point: number): void {
    const { modeGradients, gradients } = this;
    for (let axis = 0; axis < gradients.length; axis++) {
      for (let i = 0; i < gradients[axis].length; i++) {
        let slope = 0;
        for (let m = 0; m < modes.length; m++)
          slope += modes[m][point] * modeGradients[m * gradients.length + axis][i];
        gradients[axis][i] = slope;
      }
    }
  }
}
