import { hasMemory } from "../discretisation/boundary-memory.ts";
import type { Domain } from "../discretisation/domain.ts";
import { type FaceSet, SidePoints } from "../discretisation/faces.ts";
import { diffusionOf, type Problem } from "../discretisation/problem.ts";
import { compileExpression, dependsOn } from "../expression/evaluate.ts";
import type { Evaluator } from "../expression/expression.ts";
import { twinPoints } from "../mesh/face-quadrature.ts";
import type { FacePoint } from "../physics/boundary.ts";
import type { BoundaryDiffusion, Diffusion } from "../physics/diffusion.ts";
import type { FaceFlux } from "../physics/equation-set.ts";
import type { Equations } from "../physics/index.ts";
import { FaceMemories } from "./boundary-memory.ts";
import type { FaceValues } from "./face-values.ts";

function copy(from: Float64Array, start: number, to: Float64Array): void {
  for (let i = 0; i < to.length; i++) to[i] = from[start + i];
}

/** Integrates the flux over each face of a set, and gives it to the cells' sides. */
export class FaceFluxes {
  readonly memories: FaceMemories | undefined;
  private readonly equations: Equations;
  private readonly faceFlux: FaceFlux;
  private readonly outerState: ((point: FacePoint, outer: Float64Array) => void) | undefined;
  private readonly diffusion: Diffusion | undefined;
  private readonly boundaryDiffusion: BoundaryDiffusion | undefined;
  /** The two sides' own diffusive fluxes, and the face's. */
  private readonly sides: Float64Array[];
  private readonly outerAverage: Float64Array;
  private readonly diffused: Float64Array;
  private readonly set: FaceSet;
  /** Five per face: the slot and the cell's place on each side, and the twin's corner. */
  private readonly links: Int32Array;
  private readonly twinPoints: number[][];
  /** Per Gauss point: the unit normal and weighted area; the position; the inputs' values. */
  private readonly geometry: Float64Array;
  private readonly positions: Float64Array;
  private readonly inputs: Float64Array;
  private readonly evaluators: Evaluator[];
  private readonly isTimeDependent: boolean;
  private readonly point: FacePoint;
  private readonly outer: Float64Array;
  private readonly flux: Float64Array;
  private readonly ownFlux: Float64Array;

  constructor(problem: Problem, domain: Domain, set: FaceSet, faceValues: FaceValues) {
    const { mesh, equations } = problem;
    const { rule, sides } = set;
    const state = (): Float64Array => new Float64Array(equations.width);
    this.equations = equations;
    this.faceFlux = equations.flux(problem.scheme.flux, problem.scheme.isLowMach);
    this.outerState = set.patch && equations.outerState(set.patch.type);
    this.diffusion = diffusionOf(problem);
    this.boundaryDiffusion = set.patch && this.diffusion?.boundaryFlux(set.patch.type);
    this.sides = [state(), state()];
    this.outerAverage = state();
    this.diffused = state();
    this.set = set;
    this.memories = hasMemory(problem, set.patch) ? new FaceMemories(problem, domain, set) : undefined;
    this.links = new Int32Array(5 * sides.length);
    this.twinPoints = Array.from({ length: rule.cornerCount }, (_, corner) => twinPoints(rule, corner));
    this.geometry = new Float64Array(4 * sides.length * rule.pointCount);
    this.positions = new Float64Array(3 * sides.length * rule.pointCount);
    this.inputs = new Float64Array(set.inputs.length * sides.length * rule.pointCount);
    this.evaluators = set.inputs.map((input) => compileExpression(input));
    this.isTimeDependent = set.inputs.some((input) => dependsOn(input, "t"));
    const values = new Float64Array(set.inputs.length);
    this.point = { inner: state(), average: state(), normal: new Float64Array(3), values, shift: 0 };
    this.outer = state();
    this.flux = state();
    this.ownFlux = state();
    const points = new SidePoints(problem, rule);
    sides.forEach((side, face) => {
      const twin = set.patch ? side : mesh.sideTwins[side];
      const ends = [side, twin].flatMap((end) => [
        faceValues.slotOf(end),
        domain.places[mesh.sideCells[end]],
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
    const { links, geometry, point, outer, flux, set } = this;
    const { values, pointsPerSide, outflows } = faceValues;
    const width = flux.length;
    if (this.isTimeDependent) this.evaluateInputs(time);
    for (let face = 0, row = 0; face < set.sides.length; face++) {
      const left = links[5 * face];
      const right = links[5 * face + 2];
      for (let i = 0; i < width; i++) outflows[left * width + i] = outflows[right * width + i] = 0;
      if (this.memories) point.shift = this.memories.shifts[face];
      if (this.diffusion) {
        copy(values, ((left + 1) * pointsPerSide - 1) * width, this.sides[0]);
        copy(values, ((right + 1) * pointsPerSide - 1) * width, this.sides[1]);
        copy(state, links[5 * face + 3] * width, this.outerAverage);
      }
      for (let q = 0; q < set.rule.pointCount; q++, row++) {
        copy(geometry, 4 * row, point.normal);
        copy(this.inputs, row * point.values.length, point.values);
        copy(values, (left * pointsPerSide + q) * width, point.inner);
        copy(state, links[5 * face + 1] * width, point.average);
        if (!set.patch)
          copy(values, (right * pointsPerSide + this.twinPoints[links[5 * face + 4]][q]) * width, outer);
        this.findFlux();
        if (this.diffusion) this.addDiffusion(this.diffusion);
        this.addOutflow(outflows, left * width, geometry[4 * row + 3]);
        if (set.patch) continue;
        copy(state, links[5 * face + 3] * width, point.average);
        this.addOutflow(outflows, right * width, -geometry[4 * row + 3]);
      }
    }
  }

  private evaluateInputs(time: number): void {
    const { positions, evaluators, inputs } = this;
    for (let start = 0, i = 0; start < positions.length; start += 3) {
      for (const evaluate of evaluators) {
        inputs[i++] = evaluate(positions[start], positions[start + 1], positions[start + 2], time);
      }
    }
  }

  private findFlux(): void {
    const { point, outer, flux, equations } = this;
    this.outerState?.(point, outer);
    // A boundary value that has turned bad makes the step fail there.
    if (this.outerState && equations.quantities[0].isPositive && !equations.isAdmissible(outer, 0))
      flux.fill(Number.NaN);
    else this.faceFlux(point, outer, flux);
  }

  private addDiffusion(diffusion: Diffusion): void {
    const { point, outer, sides, diffused, flux } = this;
    if (this.boundaryDiffusion) this.boundaryDiffusion(point, outer, sides[0], diffused);
    else diffusion.faceFlux(point, outer, this.outerAverage, sides, diffused);
    for (let i = 0; i < flux.length; i++) flux[i] -= diffused[i];
  }

  private addOutflow(outflows: Float64Array, start: number, area: number): void {
    const { flux, ownFlux, point } = this;
    this.equations.ownFlux(point.average, point.normal, ownFlux);
    for (let i = 0; i < flux.length; i++) outflows[start + i] += area * (flux[i] - ownFlux[i]);
  }
}
