import type { Mesh } from "../mesh/mesh.ts";
import type { CellOperators } from "../reconstruction/cell-operators.ts";
import type { CellPlan } from "../reconstruction/plan.ts";
import type { RecordLayout } from "./record-layout.ts";

/** Cells of one shape whose operators are built together, in the form that one kind of engine reads. */
export interface OperatorBatch {
  plan: CellPlan;
  /** Given for the device's packed records; otherwise the operators stay in f64. */
  layout?: RecordLayout;
  cells: Int32Array;
}

export interface OperatorBlock {
  words: Uint32Array;
  values: Float64Array;
  reducedCells: number;
}

/** Where a domain's stencils leave its own cells. */
export interface Outreach {
  ownedCount: number;
  /** By mesh cell, on shared memory: 1 for each member that is not owned, and each cell that has one. */
  marks: Uint8Array;
}

/** What all batches of a domain share. */
export interface OperatorContext {
  mesh: Mesh;
  places: Int32Array;
  /** The device's records mark these. */
  openSides?: Set<number>;
  /** Filled in as the operators are built. */
  outreach?: Outreach;
}

/** Lays out one batch's operators, cell by cell. */
export interface BlockWriter {
  readonly words: Uint32Array;
  readonly values: Float64Array;
  write(index: number, cell: number, operators: CellOperators): void;
}

/** Builds all batches, in any order and perhaps on other threads, and hands over each block once. */
export type OperatorSource = (
  context: OperatorContext,
  batches: OperatorBatch[],
  consume: (block: OperatorBlock, batchIndex: number) => Promise<void> | void,
) => Promise<void>;

/** About how many multiplications one cell's operators take. */
export function operatorWork({ stencils }: CellPlan): number {
  return stencils.reduce((sum, { unknowns, members }) => sum + members * (150 + 1.5 * unknowns ** 2), 0);
}

/** A batch takes a few hundredths of a second, and is a whole number of the device's blocks of cells. */
export function batchSize(plan: CellPlan): number {
  return 64 * Math.ceil(3e7 / operatorWork(plan) / 64);
}
