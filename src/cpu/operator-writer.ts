import type { BlockWriter, OperatorContext } from "../discretisation/operator-blocks.ts";
import type { CellBasis } from "../reconstruction/basis.ts";
import type { CellOperators } from "../reconstruction/cell-operators.ts";
import type { CellPlan } from "../reconstruction/plan.ts";
import { bandedSize, storeBanded } from "./multiply.ts";

/** A cell's words: a bit for each stencil that it lacks, then the places of each stencil's members. */
export function wordsPerCell({ stencils }: CellPlan): number {
  return stencils.reduce((sum, { members }) => sum + members, 1);
}

export function basisSize({ stencils, faceCount, pointsPerFace }: CellPlan): number {
  return faceCount * bandedSize(pointsPerFace, stencils[0].unknowns);
}

/** A cell's values: each stencil's matrix, then its basis unless that is shared. */
export function valuesPerCell(plan: CellPlan): number {
  const basis = plan.sharedBasis ? 0 : basisSize(plan);
  return plan.stencils.reduce((sum, { members, unknowns }) => sum + bandedSize(unknowns, members), basis);
}

/** Stores for each face the matrix that takes coefficients to values at its Gauss points. */
export function storeBasis(
  { faceCount, pointsPerFace }: CellPlan,
  basis: CellBasis,
  out: Float64Array,
  start: number,
): void {
  for (let face = 0, at = start; face < faceCount; face++) {
    at = storeBanded(basis.valuesOnFace(face), [pointsPerFace, basis.unknowns], [1, pointsPerFace], out, at);
  }
}

export class F64Writer implements BlockWriter {
  readonly words: Uint32Array;
  readonly values: Float64Array;
  private readonly places: Int32Array;
  private readonly plan: CellPlan;

  constructor({ places }: OperatorContext, plan: CellPlan, cellCount: number) {
    this.places = places;
    this.plan = plan;
    this.words = new Uint32Array(cellCount * wordsPerCell(plan));
    this.values = new Float64Array(cellCount * valuesPerCell(plan));
  }

  write(index: number, _cell: number, { stencils, basis }: CellOperators): void {
    const { words, values, plan } = this;
    const missing = index * wordsPerCell(plan);
    let word = missing + 1;
    let value = index * valuesPerCell(plan);
    stencils.forEach(({ members, matrix, degree }, stencil) => {
      if (stencil > 0 && degree === 0) words[missing] |= 1 << stencil;
      for (const member of members) words[word++] = this.places[member];
      value = storeBanded(
        matrix,
        [plan.stencils[stencil].unknowns, members.length],
        [members.length, 1],
        values,
        value,
      );
    });
    if (!plan.sharedBasis) storeBasis(plan, basis, values, value);
  }
}
