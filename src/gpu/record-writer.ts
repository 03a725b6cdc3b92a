import { faceAreaVector, localCorners } from "../mesh/geometry.ts";
import { SHAPES } from "../mesh/shapes.ts";
import { floatsAt, routines, wordsAt } from "../reconstruction/assembly.ts";
import type { CellOperators, Stencil } from "../reconstruction/cell-operators.ts";
import { invert3x3 } from "../reconstruction/reference-frame.ts";
import type { BlockWriter, OperatorContext } from "../solver/operator-blocks.ts";
import { storeRecord, wholeBlocks } from "./interleave.ts";
import { type FitLayout, LACKS_STENCIL, type RecordLayout } from "./record-layout.ts";

const BLOCK_ROWS = floatsAt("BLOCK_ROWS");
const CENTRES = floatsAt("CENTRES");
const CORRECTIONS = floatsAt("CORRECTIONS").subarray(0, 9);
const ORDER = wordsAt("ORDER");
const PLACES = wordsAt("PLACES");
const WORDS = wordsAt("WORDS");

/** The exact columns are chosen among this many of the nearest members. */
const EXACT_CANDIDATES = 8;

const dot = (vectors: Float64Array, i: number, j: number): number =>
  vectors[3 * i] * vectors[3 * j] +
  vectors[3 * i + 1] * vectors[3 * j + 1] +
  vectors[3 * i + 2] * vectors[3 * j + 2];

/** High for a member that is near, and that points in a new direction. */
const score = (rest: Float64Array, centres: Float64Array, column: number): number =>
  dot(rest, column, column) / (dot(centres, column, column) * dot(centres, column, column) + 1e-30);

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
  /** The centres of the exact columns' members, and what is left of each candidate's across them. */
  private readonly spanning = new Float64Array(9);
  private readonly rest = new Float64Array(3 * EXACT_CANDIDATES);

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
    stencils.forEach((stencil, k) => {
      for (let column = 0; column < stencil.members.length; column++) {
        ORDER[column] = column;
        PLACES[column] = this.context.places[stencil.members[column]];
      }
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
    const { spanning, rest } = this;
    const { dimension } = this.layout.plan;
    CENTRES.set(centres);
    for (let i = 0; i < rest.length; i++) rest[i] = centres[i];
    for (let i = 0; i < 9; i++) {
      spanning[i] = i === 8 ? 1 : 0;
      CORRECTIONS[i] = 0;
    }
    for (let slot = 0; slot < dimension; slot++) {
      let best = slot;
      for (let i = slot + 1; i < EXACT_CANDIDATES; i++)
        if (score(rest, centres, ORDER[i]) > score(rest, centres, ORDER[best])) best = i;
      const pivot = ORDER[best];
      const length = dot(rest, pivot, pivot);
      if (!(length > 1e-4 * dot(centres, pivot, pivot))) return;
      ORDER[best] = ORDER[slot];
      ORDER[slot] = pivot;
      for (let axis = 0; axis < 3; axis++) spanning[3 * axis + slot] = centres[3 * pivot + axis];
      for (let i = slot + 1; i < EXACT_CANDIDATES; i++) {
        const share = dot(rest, ORDER[i], pivot) / length;
        for (let axis = 0; axis < 3; axis++) rest[3 * ORDER[i] + axis] -= share * rest[3 * pivot + axis];
      }
    }
    invert3x3(spanning, CORRECTIONS);
  }

  private writeFit(start: number, fit: FitLayout, { members, matrix }: Stencil): void {
    const { rows, exactColumns, firstRow, headPairs, headTexels, groups, groupTexels } = fit;
    const padding = 4 * headTexels - 1 - exactColumns * (1 + rows) - headPairs * (2 + rows);
    const isWhole = rows * members.length === matrix.length;
    BLOCK_ROWS.set(
      isWhole ? matrix : matrix.subarray(firstRow * members.length, (firstRow + rows) * members.length),
    );
    routines.quantise(rows, members.length, exactColumns, exactColumns + 2 * headPairs, padding);
    const { record } = this;
    for (let word = 4 * (headTexels + groups * groupTexels) - 1; word >= 0; word--)
      record[start + word] = WORDS[word];
  }
}
