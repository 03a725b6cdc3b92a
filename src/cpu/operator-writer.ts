import type { CellOperators } from "../reconstruction/cell-operators.ts";
import type { CellPlan } from "../reconstruction/plan.ts";
import type { BlockWriter, OperatorContext } from "../solver/operator-blocks.ts";
import { ROWS_AT_ONCE } from "./multiply.ts";

/** A cell's words: a bit for each stencil that it lacks, then the places of each stencil's members. */
export function wordsPerCell({ stencils }: CellPlan): number {
  return stencils.reduce((sum, { members }) => sum + members, 1);
}

/** A cell's values: each stencil's matrix, then its basis at the Gauss points unless that is shared. */
export function valuesPerCell({ stencils, sharedBasis, faceCount, pointsPerFace }: CellPlan): number {
  const basis = sharedBasis ? 0 : faceCount * pointsPerFace * stencils[0].unknowns;
  return stencils.reduce((sum, { members, unknowns }) => sum + members * unknowns, basis);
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
    this.values = new Float64Array(cellCount * valuesPerCell(plan) + ROWS_AT_ONCE * plan.stencils[0].members);
  }

  write(index: number, _cell: number, { stencils, basis }: CellOperators): void {
    const { words, values, plan } = this;
    const missing = index * wordsPerCell(plan);
    let word = missing + 1;
    let value = index * valuesPerCell(plan);
    stencils.forEach(({ members, matrix, degree }, stencil) => {
      if (stencil > 0 && degree === 0) words[missing] |= 1 << stencil;
      for (const member of members) words[word++] = this.places[member];
      values.set(matrix, value);
      value += matrix.length;
    });
    if (!plan.sharedBasis) values.set(basis.faceValues, value);
  }
}
