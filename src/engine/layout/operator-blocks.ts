import type { Mesh } from "../../mesh/mesh.ts";
import { type Extrapolation, faceOfWallGhost } from "../../reconstruction/fit/wall-constraint.ts";
import type { CellPlan, FitRules } from "../../reconstruction/plan.ts";
import type { Classes } from "../../reconstruction/sharing/classes.ts";
import type { Problem } from "../../scheme/problem.ts";
import type { Domain } from "../domain.ts";
import { sortedIndex } from "../ghosts/wall.ts";
import type { RecordLayout } from "./record-layout.ts";

/** Cells of one shape whose operators are built together, in the form that one kind of engine reads. */
export interface OperatorBatch {
  plan: CellPlan;
  cells: Int32Array;
  /** How many of them have no class, and so need a fit of their own. */
  fitCount: number;
  /** Given for the device's packed records, with each cell's slot among them; otherwise the operators stay in f64. */
  layout?: RecordLayout;
  slots?: Int32Array;
}

/** The links of a batch's cells, interleaved. A *page* is `BLOCK` consecutive local indices, or all the ghosts. */
export interface BlockLinks {
  low: Uint32Array;
  /** By block, for those that have any. */
  high: Map<number, Uint32Array>;
  /** By block: the pages that its cells' reconstruction reads. */
  pages: number[][];
}

export interface OperatorBlock {
  words: Uint32Array;
  values: Float64Array;
  links?: BlockLinks;
  reducedCells: number;
  extrapolations: Extrapolation[];
}

/** Where a domain's stencils leave its own cells. */
export interface HaloMask {
  /** By mesh cell, on shared memory: 1 for each member that is not owned, and each cell that has one. */
  marks: Uint8Array;
}

/** What all batches of a domain share. */
export interface OperatorContext {
  mesh: Mesh;
  localIndices: Int32Array;
  ownedCount: number;
  /** The local index after the ghosts. */
  firstWallGhost: number;
  wallSides: Int32Array;
  rules: FitRules;
  classes?: Classes;
  /** The device's records mark these. */
  openSides?: Set<number>;
  /** Of the copies, which follow the mesh's own cells. */
  originals?: Int32Array;
  /** Then no flux reads a copy, so one is at rest as long as its original is. */
  areAllMirrored?: boolean;
  /** Filled in as the operators are built. */
  haloMask?: HaloMask;
}

export const operatorContext = ({ mesh, wallSides, fitRules }: Problem, domain: Domain): OperatorContext => ({
  mesh,
  localIndices: domain.localIndices,
  ownedCount: domain.ownedCount,
  firstWallGhost: domain.cells.length,
  wallSides,
  rules: fitRules,
});

/** The local index of a member of one of this cell's stencils. */
export function localIndexOf(
  { mesh, localIndices, firstWallGhost, wallSides }: OperatorContext,
  cell: number,
  member: number,
): number {
  if (member >= 0) return localIndices[member];
  return firstWallGhost + sortedIndex(wallSides, mesh.cellSideStart[cell] + faceOfWallGhost(member));
}

export function markHalo(
  { localIndices, ownedCount, haloMask, originals }: OperatorContext,
  cell: number,
  members: Int32Array,
): void {
  if (!haloMask) return;
  for (const entry of members) {
    // A stencil that reaches a copy needs its original, which may be another rank's.
    const member = originals?.[entry - haloMask.marks.length] ?? entry;
    if (member < 0 || (localIndices[member] >= 0 && localIndices[member] < ownedCount)) continue;
    haloMask.marks[member] = 1;
    haloMask.marks[cell] = 1;
  }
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
