import type { CellRun, Domain } from "../../engine/domain.ts";
import type { OperatorBlock } from "../../engine/layout/operator-blocks.ts";
import { sideAreaVector } from "../../mesh/geometry/geometry.ts";
import type { Equations } from "../../physics/index.ts";
import type { CellPlan } from "../../reconstruction/plan.ts";
import { openSides, type Problem } from "../../scheme/problem.ts";
import type { FaceValues } from "./face-values.ts";
import { Reconstructor } from "./reconstructor.ts";
import { SideFluxes } from "./side-fluxes.ts";

export interface CellBlock {
  run: CellRun;
  plan: CellPlan;
  operators: OperatorBlock;
}

/** Takes cell averages to face values, for all cells of a domain. */
export class Reconstruction {
  readonly troubled: Uint8Array;
  private readonly blocks: CellBlock[];
  private readonly faceValues: FaceValues;
  private readonly byKind: Reconstructor[] = [];
  /** By block; empty without diffusion. */
  private readonly sideFluxes: SideFluxes[];
  /** By slot: the unit normal, and the neighbour's local index (the cell's own on the boundary). */
  private readonly normals: Float64Array;
  readonly neighbours: Int32Array;
  /** By local index, for the cells that have any: the slots of `openSides`. */
  private readonly openSlots = new Map<number, number[]>();
  private readonly equations: Equations;
  private readonly mean: Float64Array;
  private readonly normal = new Float64Array(3);

  constructor(problem: Problem, domain: Domain, blocks: CellBlock[], faceValues: FaceValues) {
    const { mesh } = problem;
    this.blocks = blocks;
    this.equations = problem.equations;
    this.faceValues = faceValues;
    this.troubled = new Uint8Array(domain.ownedCount);
    this.mean = new Float64Array(problem.equations.variableCount);
    this.neighbours = new Int32Array(faceValues.slotStart[domain.ownedCount]);
    this.normals = new Float64Array(3 * this.neighbours.length);
    for (const { plan } of blocks) this.byKind[plan.kind] ??= new Reconstructor(problem, plan);

    this.sideFluxes = blocks.flatMap(({ plan, run: { start, count } }) =>
      problem.equations.viscosity
        ? [new SideFluxes(problem, plan, domain.cells.subarray(start, start + count))]
        : [],
    );
    for (const cell of domain.cells.subarray(0, domain.ownedCount)) {
      for (let side = mesh.cellSideStart[cell]; side < mesh.cellSideStart[cell + 1]; side++) {
        const slot = faceValues.slotOf(side);
        const twin = mesh.sideTwins[side];
        const area = sideAreaVector(mesh, side);
        this.neighbours[slot] = domain.localIndices[twin < 0 ? cell : mesh.sideCells[twin]];
        this.normals.set(
          area.map((x) => x / Math.hypot(...area)),
          3 * slot,
        );
      }
    }
    for (const side of openSides(problem)) {
      const localIndex = domain.localIndices[mesh.sideCells[side]];
      if (localIndex < 0 || localIndex >= domain.ownedCount) continue;
      this.openSlots.set(localIndex, [...(this.openSlots.get(localIndex) ?? []), faceValues.slotOf(side)]);
    }
  }

  run(state: Float64Array, zone: number, firstOrder: Uint8Array | undefined): void {
    const { values, slotStart, pointsPerSide } = this.faceValues;
    for (const [block, { run, operators }] of this.blocks.entries()) {
      if (run.zone !== zone) continue;
      const cell = this.byKind[run.kind];
      const fluxes = this.sideFluxes.at(block);
      for (let index = 0, localIndex = run.start; index < run.count; index++, localIndex++) {
        cell.fit(state, localIndex, operators, index);
        const isFirstOrder = firstOrder?.[localIndex] === 1 || this.letsWaveIn(state, localIndex);
        for (let face = 0, slot = slotStart[localIndex]; face < cell.plan.faceCount; face++, slot++) {
          if (!cell.isSmooth && cell.isCharacteristic) this.orient(cell, state, localIndex, slot);
          if (!cell.isSmooth && (cell.isCharacteristic || face === 0)) cell.select();
          cell.evaluate(face, isFirstOrder, values, slot * pointsPerSide);
          if (fluxes)
            values.set(
              cell.diffuse(fluxes, index, face, isFirstOrder),
              ((slot + 1) * pointsPerSide - 1) * this.mean.length,
            );
        }
        this.troubled[localIndex] = cell.isTroubled ? 1 : 0;
      }
    }
  }

  private letsWaveIn(state: Float64Array, localIndex: number): boolean {
    const slots = this.openSlots.get(localIndex);
    if (!slots) return false;
    const machAlong = this.equations.library.f64("normal_mach");
    const average = state.subarray(localIndex * this.mean.length);
    return slots.some((slot) => machAlong(average, this.normals.subarray(3 * slot)) < 1);
  }

  private orient(cell: Reconstructor, state: Float64Array, localIndex: number, slot: number): void {
    const { mean, normal } = this;
    const variableCount = mean.length;
    for (let i = 0; i < variableCount; i++)
      mean[i] =
        0.5 * (state[localIndex * variableCount + i] + state[this.neighbours[slot] * variableCount + i]);
    for (let axis = 0; axis < 3; axis++) normal[axis] = this.normals[3 * slot + axis];
    cell.orient(mean, normal);
  }
}
