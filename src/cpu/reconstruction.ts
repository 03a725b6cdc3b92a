import type { CellRun, Domain } from "../discretisation/domain.ts";
import type { OperatorBlock } from "../discretisation/operator-blocks.ts";
import { outflowSides, type Problem, variableCount } from "../discretisation/problem.ts";
import { sideAreaVector } from "../mesh/geometry.ts";
import type { Gas } from "../physics/euler/gas.ts";
import type { CellPlan } from "../reconstruction/plan.ts";
import type { FaceValues } from "./face-values.ts";
import { Reconstructor } from "./reconstructor.ts";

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
  private readonly byShape: Reconstructor[] = [];
  /** By slot: the unit normal, and the neighbour's place (the cell's own on the boundary). */
  private readonly normals: Float64Array;
  private readonly neighbours: Int32Array;
  /** By place, for the cells that have any: the slots of `outflowSides`. */
  private readonly outflowSlots = new Map<number, number[]>();
  private readonly gas: Gas | undefined;
  private readonly mean: Float64Array;
  private readonly normal = new Float64Array(3);

  constructor(
    problem: Problem,
    domain: Domain,
    blocks: CellBlock[],
    faceValues: FaceValues,
    gas: Gas | undefined,
  ) {
    const { mesh } = problem;
    this.blocks = blocks;
    this.gas = gas;
    this.faceValues = faceValues;
    this.troubled = new Uint8Array(domain.ownedCount);
    this.mean = new Float64Array(variableCount(problem));
    this.neighbours = new Int32Array(faceValues.slotStart[domain.ownedCount]);
    this.normals = new Float64Array(3 * this.neighbours.length);
    for (const { plan } of blocks) this.byShape[plan.shapeIndex] ??= new Reconstructor(problem, plan, gas);
    for (const cell of domain.cells.subarray(0, domain.ownedCount)) {
      for (let side = mesh.cellSideStart[cell]; side < mesh.cellSideStart[cell + 1]; side++) {
        const slot = faceValues.slotOf(side);
        const twin = mesh.sideTwins[side];
        const area = sideAreaVector(mesh, side);
        this.neighbours[slot] = domain.places[twin < 0 ? cell : mesh.sideCells[twin]];
        this.normals.set(
          area.map((x) => x / Math.hypot(...area)),
          3 * slot,
        );
      }
    }
    for (const side of outflowSides(problem)) {
      const place = domain.places[mesh.sideCells[side]];
      if (place < 0 || place >= domain.ownedCount) continue;
      this.outflowSlots.set(place, [...(this.outflowSlots.get(place) ?? []), faceValues.slotOf(side)]);
    }
  }

  run(state: Float64Array, zone: number, firstOrder: Uint8Array | undefined): void {
    const { values, slotStart, pointsPerSide } = this.faceValues;
    for (const { run, operators } of this.blocks) {
      if (run.zone !== zone) continue;
      const cell = this.byShape[run.shapeIndex];
      for (let index = 0, place = run.start; index < run.count; index++, place++) {
        cell.fit(state, place, operators, index);
        const isFirstOrder = firstOrder?.[place] === 1 || this.hasSubsonicOutflow(state, place);
        for (let face = 0, slot = slotStart[place]; face < cell.plan.faceCount; face++, slot++) {
          if (cell.isCharacteristic) this.orient(cell, state, place, slot);
          if (cell.isCharacteristic || face === 0) cell.select();
          cell.evaluate(face, isFirstOrder, values, slot * pointsPerSide * this.mean.length);
        }
        this.troubled[place] = cell.isTroubled ? 1 : 0;
      }
    }
  }

  private hasSubsonicOutflow(state: Float64Array, place: number): boolean {
    const { gas, normals } = this;
    const slots = this.outflowSlots.get(place);
    if (!gas || !slots) return false;
    const average = state.subarray(place * this.mean.length);
    return slots.some(
      (slot) => gas.normalVelocity(average, normals.subarray(3 * slot)) < gas.soundSpeed(average),
    );
  }

  private orient(cell: Reconstructor, state: Float64Array, place: number, slot: number): void {
    const { mean, normal } = this;
    const width = mean.length;
    for (let i = 0; i < width; i++)
      mean[i] = 0.5 * (state[place * width + i] + state[this.neighbours[slot] * width + i]);
    for (let axis = 0; axis < 3; axis++) normal[axis] = this.normals[3 * slot + axis];
    cell.orient(mean, normal);
  }
}
