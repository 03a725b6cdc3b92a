import type { Domain } from "../../engine/domain.ts";
import type { FaceSet } from "../../engine/faces.ts";
import { compileExpression, dependsOn } from "../../expression/evaluate.ts";
import type { Evaluator } from "../../expression/expression.ts";
import { twinPoints } from "../../mesh/geometry/face-quadrature.ts";
import { faceLibrary } from "../../scheme/functions.ts";
import type { Problem } from "../../scheme/problem.ts";
import { SidePoints } from "../../scheme/side-points.ts";
import type { Library } from "../../wgsl/library.ts";
import type { FaceValues } from "../reconstruct/face-values.ts";
import { BoundaryState } from "./boundary-state.ts";

function copy(from: Float64Array, start: number, to: Float64Array): void {
  for (let i = 0; i < to.length; i++) to[i] = from[start + i];
}

function add(rows: Float64Array, row: number, factor: number, state: Float64Array): void {
  for (let i = 0; i < state.length; i++) rows[row * state.length + i] += factor * state[i];
}

/** Integrates the flux over each face of a set, and gives it to the cells' sides. */
export class FaceFluxes {
  readonly boundaryStates: BoundaryState | undefined;
  private readonly variableCount: number;
  private readonly library: Library;
  private readonly isViscous: boolean;
  readonly set: FaceSet;
  /** Five per face: the slot and the cell's local index on each side, and the twin's corner. */
  private readonly links: Int32Array;
  private readonly twinPoints: number[][];
  /** Per Gauss point: the unit normal and weighted area; the position; the inputs' values. */
  private readonly geometry: Float64Array;
  private readonly positions: Float64Array;
  private readonly inputs: Float64Array;
  private readonly evaluators: Evaluator[];
  private readonly isTimeDependent: boolean;

  constructor(problem: Problem, domain: Domain, set: FaceSet, faceValues: FaceValues) {
    const { mesh, equations } = problem;
    const { rule, sides } = set;
    this.variableCount = equations.variableCount;
    this.library = faceLibrary(problem, set.patch, rule.pointCount);
    this.isViscous = equations.viscosity !== undefined;
    this.set = set;
    this.boundaryStates = set.patch?.isNonReflecting ? new BoundaryState(problem, domain, set) : undefined;
    this.links = new Int32Array(5 * sides.length);
    this.twinPoints = Array.from({ length: rule.cornerCount }, (_, corner) => twinPoints(rule, corner));
    this.geometry = new Float64Array(4 * sides.length * rule.pointCount);
    this.positions = new Float64Array(3 * sides.length * rule.pointCount);
    this.inputs = new Float64Array(set.inputs.length * sides.length * rule.pointCount);
    this.evaluators = set.inputs.map((input) => compileExpression(input));
    this.isTimeDependent = set.inputs.some((input) => dependsOn(input, "t"));

    const points = new SidePoints(problem, rule);
    sides.forEach((side, face) => {
      const twin = set.patch ? side : mesh.sideTwins[side];
      const ends = [side, twin].flatMap((end) => [
        faceValues.slotOf(end),
        domain.localIndices[mesh.sideCells[end]],
      ]);
      this.links.set([...ends, mesh.sideTwinCorners[side]], 5 * face);
      points.placeOn(side);
      this.positions.set(points.positions, 3 * face * rule.pointCount);
      rule.weights.forEach((weight, point) => {
        const [x, y, z] = points.areas.subarray(3 * point);
        const area = Math.hypot(x, y, z);
        this.geometry.set(
          [x / area, y / area, z / area, weight * area * points.sweeps[point]],
          4 * (face * rule.pointCount + point),
        );
      });
    });
    this.evaluateInputs(0);
  }

  /** Writes, for each side, what flows out through it. `time` is in the case's units. */
  integrate(state: Float64Array, faceValues: FaceValues, time: number): void {
    if (this.isTimeDependent) this.evaluateInputs(time);
    if (this.set.patch) this.integrateBoundary(state, faceValues);
    else this.integrateInner(state, faceValues);
  }

  private scratch(): Float64Array[] {
    return [3, Math.max(1, this.set.inputs.length), ...Array(4).fill(this.variableCount)].map(
      (size) => new Float64Array(size),
    );
  }

  private integrateInner(state: Float64Array, { values, pointsPerSide, outflows }: FaceValues): void {
    const { links, geometry, set, variableCount, library } = this;
    const [n, inputs, leftAverage, rightAverage, leftSide, rightSide] = this.scratch();
    const [inners, outers] = [0, 1].map(() =>
      Array.from(set.rule.weights, () => new Float64Array(variableCount)),
    );
    const [sense, unsensed] = [library.f64("sense"), library.f64("unsensed")];
    const [faceFlux, netOutflow] = [library.f64("face_flux"), library.f64("net_outflow")];
    const viscousFlux = this.isViscous && library.f64("viscous_face_flux");
    for (let face = 0, row = 0; face < set.sides.length; face++) {
      const left = links[5 * face];
      const right = links[5 * face + 2];
      for (let i = 0; i < variableCount; i++)
        outflows[left * variableCount + i] = outflows[right * variableCount + i] = 0;
      copy(state, links[5 * face + 1] * variableCount, leftAverage);
      copy(state, links[5 * face + 3] * variableCount, rightAverage);
      if (viscousFlux) {
        copy(values, ((left + 1) * pointsPerSide - 1) * variableCount, leftSide);
        copy(values, ((right + 1) * pointsPerSide - 1) * variableCount, rightSide);
      }
      let sensed = sense(sense(unsensed(), leftAverage), rightAverage);
      for (let q = 0; q < set.rule.pointCount; q++) {
        copy(values, (left * pointsPerSide + q) * variableCount, inners[q]);
        copy(
          values,
          (right * pointsPerSide + this.twinPoints[links[5 * face + 4]][q]) * variableCount,
          outers[q],
        );
        sensed = sense(sense(sensed, inners[q]), outers[q]);
      }
      for (let q = 0; q < set.rule.pointCount; q++, row++) {
        const area = geometry[4 * row + 3];
        copy(geometry, 4 * row, n);
        if (set.inputs.length > 0) copy(this.inputs, row * inputs.length, inputs);
        const inner = inners[q];
        const outer = outers[q];
        const flux = faceFlux(inner, outer, n, inputs, sensed);
        add(outflows, left, area, netOutflow(flux, inner, outer, leftAverage, n));
        add(outflows, right, -area, netOutflow(flux, outer, inner, rightAverage, n));
        if (!viscousFlux) continue;
        const viscous = viscousFlux(inner, outer, leftAverage, rightAverage, leftSide, rightSide, n);
        add(outflows, left, -area, viscous);
        add(outflows, right, area, viscous);
      }
    }
  }

  private integrateBoundary(state: Float64Array, { values, pointsPerSide, outflows }: FaceValues): void {
    const { links, geometry, set, variableCount, library } = this;
    const [n, inputs, inner, average, side] = this.scratch();
    const [outflow, outerState] = [library.f64("boundary_outflow"), library.f64("outer_state")];
    const viscousFlux = this.isViscous && library.f64("viscous_boundary_flux");
    for (let face = 0, row = 0; face < set.sides.length; face++) {
      const slot = links[5 * face];
      const shift = this.boundaryStates?.shifts[face] ?? 0;
      outflows.fill(0, slot * variableCount, (slot + 1) * variableCount);
      copy(state, links[5 * face + 1] * variableCount, average);
      copy(values, ((slot + 1) * pointsPerSide - 1) * variableCount, side);
      for (let q = 0; q < set.rule.pointCount; q++, row++) {
        const area = geometry[4 * row + 3];
        copy(geometry, 4 * row, n);
        if (set.inputs.length > 0) copy(this.inputs, row * inputs.length, inputs);
        copy(values, (slot * pointsPerSide + q) * variableCount, inner);
        add(outflows, slot, area, outflow(inner, average, n, inputs, shift));
        if (viscousFlux)
          add(
            outflows,
            slot,
            -area,
            viscousFlux(inner, outerState(inner, average, n, inputs, shift), side, n, inputs).flux,
          );
      }
    }
  }

  private evaluateInputs(time: number): void {
    const { positions, evaluators, inputs } = this;
    for (let start = 0, i = 0; start < positions.length; start += 3) {
      const side = this.set.sides[Math.floor(start / 3 / this.set.rule.pointCount)];
      for (const evaluate of evaluators) {
        inputs[i++] = evaluate(positions[start], positions[start + 1], positions[start + 2], time, side);
      }
    }
  }
}
