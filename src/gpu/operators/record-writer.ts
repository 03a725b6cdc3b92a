import { PAIRS_PER_GROUP, type StencilLayout } from "../../engine/layout/fit-layout.ts";
import type { RecordLayout } from "../../engine/layout/record-layout.ts";
import type { CellOperators } from "../../reconstruction/cell-operators.ts";
import type { Stencil } from "../../reconstruction/plan.ts";
import { floatsAt, routines, wordsAt } from "../../reconstruction/routines.ts";

const MEMBERS = wordsAt("MEMBERS");
const ROW_SCALES = wordsAt("ROW_SCALES");
const SCALE_CODES = wordsAt("SCALE_CODES");
const ROTATION = floatsAt("ROTATION");
const WORDS = wordsAt("WORDS");

/** Packs one cell's operators at a time, as `RecordLayout` describes. */
export class RecordWriter {
  readonly record: Uint32Array;
  /** The mesh cell of each column, stencil after stencil. The exact columns have moved to the front. */
  readonly members: Int32Array;
  private readonly layout: RecordLayout;
  private readonly floats: Float32Array;
  private readonly bytes: Uint8Array;
  private readonly rotation: Float64Array | undefined;

  constructor(layout: RecordLayout) {
    this.layout = layout;
    this.rotation = layout.faceBasis.rotation && Float64Array.from(layout.faceBasis.rotation.flat());
    this.record = new Uint32Array(4 * layout.texels);
    this.floats = new Float32Array(this.record.buffer);
    this.bytes = new Uint8Array(this.record.buffer);
    this.members = new Int32Array(layout.plan.stencils.reduce((sum, { members }) => sum + members, 0));
  }

  write({ stencils, basis }: CellOperators): void {
    const { plan, basisStart, basisTexelsPerFace } = this.layout;
    if (this.rotation) {
      ROTATION.set(this.rotation);
      routines.rotateRows(stencils[0].matrix.byteOffset, basis.unknowns, stencils[0].members.length);
    }
    for (let k = 0, first = 0; k < stencils.length; first += stencils[k++].members.length)
      this.writeStencil(this.layout.stencils[k], stencils[k], first);
    for (let face = 0; face < plan.faceCount && !plan.sharedBasis; face++) {
      this.floats.set(basis.columnsOnFace(face), 4 * (basisStart + face * basisTexelsPerFace));
    }
  }

  private writeStencil(layout: StencilLayout, { members, matrix }: Stencil, firstMember: number): void {
    const { exactMonomials, exactColumns, headPairs, groups } = layout;
    const columns = members.length;
    for (let column = 0; column < columns; column++) MEMBERS[column] = members[column];
    if (exactMonomials > 0) {
      routines.chooseExactColumns(
        matrix.byteOffset,
        this.layout.plan.dimension,
        exactMonomials,
        matrix.length / columns,
        columns,
      );
    }
    for (let column = 0; column < columns; column++) this.members[firstMember + column] = MEMBERS[column];
    for (const { firstRow, rows, rowScales, scales, scaleStart, start, groupStart } of layout.blocks) {
      const padding = groupStart - start - (exactColumns + headPairs) * rows;
      for (let row = 0; row < rows; row++) ROW_SCALES[row] = rowScales[row];
      routines.quantise(
        matrix.byteOffset + 8 * firstRow * columns,
        rows,
        columns,
        scales,
        exactMonomials,
        exactColumns + 2 * headPairs,
        padding,
      );
      for (let i = 0; i < scales; i++) this.bytes[scaleStart + i] = SCALE_CODES[i];
      const { record } = this;
      for (let i = groupStart - start + groups * PAIRS_PER_GROUP * rows - 1; i >= 0; i--)
        record[start + i] = WORDS[i];
    }
  }
}
