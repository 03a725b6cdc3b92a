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
  /** By slot: the unit normal, and the neighbour's place (the cell's own on the boundary). */
  private readonly normals: Float64Array;
  private readonly neighbours: Int32Array;
  /** By place, for the cells that have any: the slots of `openSides`. */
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
    this.mean = new Float64Array(problem.equations.width);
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
        this.neighbours[slot] = domain.places[twin < 0 ? cell : mesh.sideCells[twin]];
        this.normals.set(
          area.map((x) => x / Math.hypot(...area)),
          3 * slot,
        );
      }
    }
    for (const side of openSides(problem)) {
      const place = domain.places[mesh.sideCells[side]];
      if (place < 0 || place >= domain.ownedCount) continue;
      this.openSlots.set(place, [...(this.openSlots.get(place) ?? []), faceValues.slotOf(side)]);
    }
  }

  run(state: Float64Array, zone: number, firstOrder: Uint8Array | undefined): void {
    const { values, slotStart, pointsPerSide } = this.faceValues;
    for (const [block, { run, operators }] of this.blocks.entries()) {
      if (run.zone !== zone) continue;
      const cell = this.byKind[run.kind];
      const fluxes = this.sideFluxes.at(block);
      for (let index = 0, place = run.start; index < run.count; index++, place++) {
        cell.fit(state, place, operators, index);
        const isFirstOrder = firstOrder?.[place] === 1 || this.letsWaveIn(state, place);
        for (let face = 0, slot = slotStart[place]; face < cell.plan.faceCount; face++, slot++) {
          if (cell.isCharacteristic) this.orient(cell, state, place, slot);
          if (cell.isCharacteristic || face === 0) cell.select();
          cell.evaluate(face, isFirstOrder, values, slot * pointsPerSide);
          if (fluxes)
            values.set(
              cell.diffuse(fluxes, index, face, isFirstOrder),
              ((slot + 1) * pointsPerSide - 1) * this.mean.length,
            );
        }
        this.troubled[place] = cell.isTroubled ? 1 : 0;
      }
    }
  }

  private letsWaveIn(state: Float64Array, place: number): boolean {
    const slots = this.openSlots.get(place);
    if (!slots) return false;
    const machAlong = this.equations.library.f64("normal_mach");
    const average = state.subarray(place * this.mean.length);
    return slots.some((slot) => machAlong(average, this.normals.subarray(3 * slot)) < 1);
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
