import type { BlockWriter, OperatorContext } from "../discretisation/operator-blocks.ts";
import {
  type FitLayout,
  IS_OPEN,
  LACKS_STENCIL,
  type RecordLayout,
} from "../discretisation/record-layout.ts";
import { faceAreaVector, localCorners } from "../mesh/geometry.ts";
import { SHAPES } from "../mesh/shapes.ts";
import { floatsAt, routines, wordsAt } from "../reconstruction/assembly.ts";
import type { CellOperators, Stencil } from "../reconstruction/cell-operators.ts";
import { storeRecord, wholeBlocks } from "./interleave.ts";

const STENCIL_MATRIX = floatsAt("STENCIL_MATRIX");
const LOW_MOMENTS = floatsAt("LOW_MOMENTS");
const PLACES = wordsAt("PLACES");
const ROW_SCALES = wordsAt("ROW_SCALES");
const WORDS = wordsAt("WORDS");

/** Packs cells' operators as `RecordLayout` describes. */
export class RecordWriter implements BlockWriter {
  readonly words: Uint32Array;
  readonly values = new Float64Array(0);
  private readonly context: OperatorContext;
  private readonly layout: RecordLayout;
  private readonly record: Uint32Array;
  private readonly floats: Float32Array;
  private readonly corners = new Float64Array(24);
  private readonly vector = new Float64Array(3);

  constructor(context: OperatorContext, layout: RecordLayout, cellCount: number) {
    this.context = context;
    this.layout = layout;
    this.words = new Uint32Array(4 * layout.texels * wholeBlocks(cellCount));
    this.record = new Uint32Array(4 * layout.texels);
    this.floats = new Float32Array(this.record.buffer);
  }

  write(index: number, cell: number, { stencils, basis }: CellOperators): void {
    const { fits, stencilStarts, plan, basisStart, basisTexelsPerFace } = this.layout;
    this.writeHeaders(cell, stencils);
    for (let k = 0; k < stencils.length; k++)
      this.writeStencil(stencilStarts[k], fits[Math.min(k, 1)], stencils[k]);
    for (let face = 0; face < plan.faceCount && !plan.sharedBasis; face++) {
      this.floats.set(basis.valuesOnFace(face), 4 * (basisStart + face * basisTexelsPerFace));
    }
    storeRecord(this.words, index, this.record);
  }

  private writeHeaders(cell: number, stencils: Stencil[]): void {
    const { mesh, places, openSides } = this.context;
    localCorners(mesh, cell, this.corners);
    SHAPES[mesh.cellShapes[cell]].faces.forEach((corners, face) => {
      const area = faceAreaVector(this.corners, corners, this.vector);
      const side = mesh.cellSideStart[cell] + face;
      const twin = mesh.sideTwins[side];
      const outflow = twin < 0 && openSides?.has(side) ? IS_OPEN : 0;
      const lacks = stencils[face + 1]?.degree === 0 ? LACKS_STENCIL : 0;
      for (let axis = 0; axis < mesh.dimension; axis++)
        this.floats[4 * face + axis] = this.vector[axis] / area;
      this.record[4 * face + 3] = places[twin < 0 ? cell : mesh.sideCells[twin]] + lacks + outflow;
    });
  }

  private writeStencil(start: number, fits: FitLayout[], { members, matrix, lowMoments }: Stencil): void {
    const { record } = this;
    const { places } = this.context;
    const columns = members.length;
    STENCIL_MATRIX.set(matrix);
    for (let column = 0; column < columns; column++) PLACES[column] = places[members[column]];
    if (fits[0].exactMonomials > 0) {
      LOW_MOMENTS.set(lowMoments);
      routines.chooseExactColumns(
        this.layout.plan.dimension,
        fits[0].exactMonomials,
        matrix.length / columns,
        columns,
      );
    }
    for (const fit of fits) {
      const { firstRow, rows, scales, exactMonomials, exactColumns, headPairs, headTexels } = fit;
      const padding = 4 * headTexels - scales - exactColumns * (1 + rows) - headPairs * (2 + rows);
      for (let row = 0; row < rows; row++) ROW_SCALES[row] = fit.rowScales[row];
      routines.quantise(
        firstRow,
        rows,
        columns,
        scales,
        exactMonomials,
        exactColumns + 2 * headPairs,
        padding,
      );
      record.set(WORDS.subarray(0, 4 * (headTexels + fit.groups * fit.groupTexels)), 4 * (start + fit.start));
    }
  }
}
