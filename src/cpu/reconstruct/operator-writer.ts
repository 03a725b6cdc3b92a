import {
  localIndexOf,
  markHalo,
  type OperatorBatch,
  type OperatorBlock,
  type OperatorContext,
} from "../../engine/layout/operator-blocks.ts";
import { frameLayout } from "../../engine/layout/side-frames.ts";
import type { CellOperators } from "../../reconstruction/cell-operators.ts";
import type { CellBasis } from "../../reconstruction/fit/basis.ts";
import type { Extrapolation } from "../../reconstruction/fit/wall-constraint.ts";
import { type CellPlan, columnsPerFace, statesPerSide } from "../../reconstruction/plan.ts";
import type { Method } from "../../scheme/problem.ts";
import { isImplicit } from "../../scheme/time/integrators.ts";
import { bandedSize, storeBanded } from "./multiply.ts";

/** A cell's words: a bit for each stencil that it lacks, then the local indices of each stencil's members. */
export function wordsPerCell({ stencils }: CellPlan): number {
  return stencils.reduce((sum, { members }) => sum + members, 1);
}

export function basisSize(plan: CellPlan): number {
  return plan.faceCount * bandedSize(columnsPerFace(plan), plan.stencils[0].unknowns);
}

/** A cell's values: each stencil's matrix, then its basis unless that is shared. */
export function valuesPerCell(plan: CellPlan): number {
  const basis = plan.sharedBasis ? 0 : basisSize(plan);
  return plan.stencils.reduce((sum, { members, unknowns }) => sum + bandedSize(unknowns, members), basis);
}

/** Stores for each face the matrix that takes coefficients to values at its Gauss points, and to any gradients. */
export function storeBasis(plan: CellPlan, basis: CellBasis, out: Float64Array, start: number): void {
  const columns = columnsPerFace(plan);
  for (let face = 0, at = start; face < plan.faceCount; face++) {
    at = storeBanded(basis.columnsOnFace(face), [columns, basis.unknowns], [1, columns], out, at);
  }
}

export function storeValues(
  plan: CellPlan,
  { stencils, basis }: CellOperators,
  out: Float64Array,
  start: number,
): void {
  const end = stencils.reduce(
    (at, { members, matrix }, k) =>
      storeBanded(matrix, [plan.stencils[k].unknowns, members.length], [members.length, 1], out, at),
    start,
  );
  if (!plan.sharedBasis) storeBasis(plan, basis, out, end);
}

export function buildF64Operators(
  context: OperatorContext,
  { plan, cells }: OperatorBatch,
  operators: CellOperators,
): OperatorBlock {
  const words = new Uint32Array(cells.length * wordsPerCell(plan));
  const values = new Float64Array(cells.length * valuesPerCell(plan));
  const extrapolations: Extrapolation[] = [];
  let reducedCells = 0;
  cells.forEach((cell, index) => {
    operators.build(cell);
    if (operators.isReduced) reducedCells++;
    extrapolations.push(...operators.extrapolations);
    let word = index * wordsPerCell(plan);
    words[word++] = operators.missingStencils;
    for (const { members } of operators.stencils) {
      markHalo(context, cell, members);
      for (const member of members) words[word++] = localIndexOf(context, cell, member);
    }
    storeValues(plan, operators, values, index * valuesPerCell(plan));
  });
  return { words, values, reducedCells, extrapolations };
}

/** What the engine holds for this many cells of one shape. */
export function cpuBytes(method: Method, plan: CellPlan, cells: number): number {
  const { faceCount, pointsPerFace } = plan;
  const states = 4 + faceCount * (statesPerSide(plan) + 1);
  const faceValues = faceCount * (6 + 4 * pointsPerFace) + 4 * frameLayout(plan).texels;
  const { variableCount } = method.equations;
  // An inverse and two corrections, and the objects of a row and its couplings.
  const implicit = isImplicit(method) ? 8 * variableCount * (variableCount + 2) + 200 * (faceCount + 1) : 0;
  return (
    cells *
    (implicit + 4 * wordsPerCell(plan) + 8 * (valuesPerCell(plan) + states * variableCount + faceValues))
  );
}
