import { faceAreaVector, localCorners } from "../mesh/geometry.ts";
import { SHAPES } from "../mesh/shapes.ts";
import type { CellOperators, Stencil } from "../reconstruction/cell-operators.ts";
import { invert3x3 } from "../reconstruction/reference-frame.ts";
import type { BlockWriter, OperatorContext } from "../solver/operator-blocks.ts";
import { storeRecord, wholeBlocks } from "./interleave.ts";
import { type FitLayout, LACKS_STENCIL, type RecordLayout } from "./record-layout.ts";

const HALF_WORD = 2 ** 16;
const LARGEST_WEIGHT = 32_766 * HALF_WORD;
/** The exact columns are chosen among this many of the nearest members. */
const EXACT_CANDIDATES = 8;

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
  /** The stencil's columns in the order in which they are stored. */
  private readonly order: Int32Array;
  /** The centres of the exact columns' members, and the inverse of that matrix. */
  private readonly spanning = new Float64Array(9);
  private readonly corrections = new Float64Array(9);

  constructor(context: OperatorContext, layout: RecordLayout, cellCount: number) {
    this.context = context;
    this.layout = layout;
    this.words = new Uint32Array(4 * layout.texels * wholeBlocks(cellCount));
    this.record = new Uint32Array(4 * layout.texels);
    this.floats = new Float32Array(this.record.buffer);
    this.order = new Int32Array(layout.plan.stencils[0].members);
  }

  write(index: number, cell: number, { stencils, basis }: CellOperators): void {
    const { fits, stencilStarts, plan, basisStart, basisTexelsPerFace } = this.layout;
    this.writeHeaders(cell, stencils);
    stencils.forEach((stencil, k) => {
      for (let column = 0; column < stencil.members.length; column++) this.order[column] = column;
      if (k === 0) this.chooseExactColumns(stencil);
      for (const fit of fits[Math.min(k, 1)]) this.writeFit(4 * (stencilStarts[k] + fit.start), fit, stencil);
    });
    for (let face = 0; face < plan.faceCount && !plan.sharedBasis; face++) {
      this.floats.set(basis.valuesOnFace(face), 4 * (basisStart + face * basisTexelsPerFace));
    }
    storeRecord(this.words, index, this.record);
  }

  private writeHeaders(cell: number, stencils: Stencil[]): void {
    const { mesh, places } = this.context;
    localCorners(mesh, cell, this.corners);
    SHAPES[mesh.cellShapes[cell]].faces.forEach((corners, face) => {
      const area = faceAreaVector(this.corners, corners, this.vector);
      const twin = mesh.sideTwins[mesh.cellSideStart[cell] + face];
      const lacks = stencils[face + 1]?.degree === 0 ? LACKS_STENCIL : 0;
      for (let axis = 0; axis < mesh.dimension; axis++)
        this.floats[4 * face + axis] = this.vector[axis] / area;
      this.record[4 * face + 3] = places[twin < 0 ? cell : mesh.sideCells[twin]] + lacks;
    });
  }

  /** Moves to the front near members whose centres span space well, by Gram–Schmidt with pivoting. */
  private chooseExactColumns({ centres }: Stencil): void {
    const { order, spanning, corrections } = this;
    const { dimension } = this.layout.plan;
    const rest = centres.slice(0, 3 * EXACT_CANDIDATES);
    const dot = (a: Float64Array, i: number, j: number): number =>
      a[3 * i] * a[3 * j] + a[3 * i + 1] * a[3 * j + 1] + a[3 * i + 2] * a[3 * j + 2];
    const score = (column: number): number =>
      dot(rest, column, column) / (dot(centres, column, column) ** 2 + 1e-30);
    spanning.fill(0).fill(1, 8);
    corrections.fill(0);
    for (let slot = 0; slot < dimension; slot++) {
      let best = slot;
      for (let i = slot + 1; i < EXACT_CANDIDATES; i++) if (score(order[i]) > score(order[best])) best = i;
      const pivot = order[best];
      const length = dot(rest, pivot, pivot);
      if (!(length > 1e-4 * dot(centres, pivot, pivot))) return;
      order[best] = order[slot];
      order[slot] = pivot;
      for (let axis = 0; axis < 3; axis++) spanning[3 * axis + slot] = centres[3 * pivot + axis];
      for (let i = slot + 1; i < EXACT_CANDIDATES; i++) {
        const share = dot(rest, order[i], pivot) / length;
        for (let axis = 0; axis < 3; axis++) rest[3 * order[i] + axis] -= share * rest[3 * pivot + axis];
      }
    }
    invert3x3(spanning, corrections);
  }

  private writeFit(start: number, fit: FitLayout, stencil: Stencil): void {
    const { record, floats, order, corrections } = this;
    const { members, matrix, centres } = stencil;
    const { rows, exactColumns, firstRow } = fit;
    const columns = members.length;
    const exactWord = (slot: number): number => start + 1 + slot * (1 + rows);
    const firstPair = exactWord(exactColumns);
    const firstGrouped = exactColumns + 2 * fit.headPairs;
    const padding = start + 4 * fit.headTexels - firstPair - fit.headPairs * (2 + rows);
    let largest = 1e-9;
    for (let slot = exactColumns; slot < columns; slot++) {
      const pair =
        firstPair + ((slot - exactColumns) >> 1) * (2 + rows) + (slot >= firstGrouped ? padding : 0);
      record[pair + (slot & 1)] = this.context.places[members[order[slot]]];
      for (let i = firstRow * columns + order[slot], row = 0; row < rows; row++, i += columns) {
        largest = Math.max(largest, Math.abs(matrix[i]));
      }
    }
    for (let slot = 0; slot < exactColumns; slot++)
      record[exactWord(slot)] = this.context.places[members[order[slot]]];
    floats[start] = largest / LARGEST_WEIGHT;
    const perUnit = 1 / floats[start];
    for (let row = 0; row < rows; row++) {
      const at = (firstRow + row) * columns;
      // What the rounded weights miss of the fields x, y and z.
      let x = 0;
      let y = 0;
      let z = 0;
      for (let slot = exactColumns, word = firstPair + 2 + row; slot < columns; slot += 2, word += 2 + rows) {
        if (slot === firstGrouped) word += padding;
        const low = order[slot];
        const high = order[slot + 1];
        const lowBits = Math.floor((matrix[at + low] * perUnit) / HALF_WORD + 0.5) & 0xffff;
        const packed =
          (Math.floor((matrix[at + high] * perUnit - lowBits) / HALF_WORD + 0.5) << 16) | lowBits;
        const lowError = matrix[at + low] * perUnit - (packed << 16);
        const highError = matrix[at + high] * perUnit - packed;
        record[word] = packed;
        x += lowError * centres[3 * low] + highError * centres[3 * high];
        y += lowError * centres[3 * low + 1] + highError * centres[3 * high + 1];
        z += lowError * centres[3 * low + 2] + highError * centres[3 * high + 2];
      }
      for (let slot = 0; slot < exactColumns; slot++) {
        const c = 3 * slot;
        const correction =
          slot < 3 ? corrections[c] * x + corrections[c + 1] * y + corrections[c + 2] * z : 0;
        floats[exactWord(slot) + 1 + row] = matrix[at + order[slot]] * perUnit + correction;
      }
    }
  }
}
