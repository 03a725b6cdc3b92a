import type { Domain } from "../../engine/domain.ts";
import type { Mesh } from "../../mesh/mesh.ts";

/** The states at the Gauss points of each side, and what flows out through it. A side's row is its *slot*. */
export class FaceValues {
  readonly values: Float64Array;
  readonly outflows: Float64Array;
  readonly pointsPerSide: number;
  /** The first slot of the cell at each local index, ghosts included. */
  readonly slotStart: Int32Array;
  private readonly mesh: Mesh;
  private readonly localIndices: Int32Array;

  constructor(mesh: Mesh, { cells, localIndices }: Domain, pointsPerSide: number, variableCount: number) {
    this.mesh = mesh;
    this.localIndices = localIndices;
    this.pointsPerSide = pointsPerSide;
    this.slotStart = new Int32Array(cells.length + 1);
    cells.forEach((cell, localIndex) => {
      this.slotStart[localIndex + 1] =
        this.slotStart[localIndex] + mesh.cellSideStart[cell + 1] - mesh.cellSideStart[cell];
    });
    this.values = new Float64Array(this.slotStart[cells.length] * pointsPerSide * variableCount);
    this.outflows = new Float64Array(this.slotStart[cells.length] * variableCount);
  }

  slotOf(side: number): number {
    const cell = this.mesh.sideCells[side];
    return this.slotStart[this.localIndices[cell]] + side - this.mesh.cellSideStart[cell];
  }
}
