import { degreeOfUnknown, unknownCount } from "../../reconstruction/fit/monomials.ts";
import type { StencilSize } from "../../reconstruction/plan.ts";
import type { Method } from "../../scheme/problem.ts";

/** Four pairs of columns fill whole texels, of weights and of links alike. */
export const PAIRS_PER_GROUP = 4;
export const HALVES_PER_TEXEL = 8;

const MAX_BLOCK_ACCUMULATORS = 100;
/** A fit with more multiplications than this loops over its columns, or its shader would compile slowly. */
const MAX_UNROLLED_PRODUCTS = 3600;

/**
 * A block of rows of one stencil's matrix, as words of the record: exact columns, each an f32 a row;
 * then pairs of columns, each a word a row that holds two 16-bit weights. The head is unrolled; the groups of
 * pairs after it start at a whole texel, and are a loop.
 */
export interface FitLayout {
  firstRow: number;
  rows: number;
  /** Which scale each row uses. Rows of a high degree are far larger than the rest, so each degree has one. */
  rowScales: number[];
  scales: number;
  /** In bytes of the record. A scale is one byte, so several blocks' may share a word. */
  scaleStart: number;
  /** In words of the record. */
  start: number;
  groupStart: number;
}

export interface StencilLayout {
  /** The exact columns make up for the others' rounding, so that these first monomials stay exact. */
  exactMonomials: number;
  exactColumns: number;
  headPairs: number;
  groups: number;
  hasBounds: boolean;
  /** Where the head's members start, and the groups', in half words of the links. */
  linkStart: number;
  groupLinkStart: number;
  blocks: FitLayout[];
}

/** How far a record and its links are filled. */
export interface Cursor {
  word: number;
  half: number;
  /** The byte after the last scale. */
  scaleEnd: number;
}

const roundUp = (value: number, step: number): number => step * Math.ceil(value / step);

function placeScales(count: number, isSplit: boolean, cursor: Cursor): number {
  if (isSplit || cursor.scaleEnd + count > roundUp(cursor.scaleEnd, 4)) {
    cursor.scaleEnd = 4 * roundUp(cursor.word, isSplit ? 4 : 1);
    cursor.word = Math.ceil((cursor.scaleEnd + count) / 4);
  }
  cursor.scaleEnd += count;
  return cursor.scaleEnd - count;
}

/** Lays out the next stencil, and moves the cursor on. A split fit finds each block at a whole texel. Otherwise the first block has the `faceRows`. */
export function layOutStencil(
  { equations: { variableCount, dimension }, scheme }: Method,
  size: StencilSize,
  { isLarge, isSplit, faceRows }: { isLarge: boolean; isSplit: boolean; faceRows: number },
  cursor: Cursor,
): StencilLayout {
  const blockRows = isSplit
    ? 4 * Math.floor(MAX_BLOCK_ACCUMULATORS / variableCount / 4)
    : isLarge
      ? faceRows
      : size.unknowns;
  // Rounding then costs 1e-5 of the terms one degree up, which is below the scheme's own error or f32's.
  const exactMonomials = isLarge ? unknownCount(dimension, size.degree < 5 ? 1 : 2) : 0;
  const exactColumns = roundUp(exactMonomials, 2);
  const pairs = (size.members - exactColumns) / 2;
  const isUnrolled =
    (isSplit ? Math.min(blockRows, size.unknowns) : size.unknowns) * size.members * variableCount <=
    MAX_UNROLLED_PRODUCTS;
  const groups = isUnrolled ? 0 : Math.floor(pairs / PAIRS_PER_GROUP);
  const headPairs = pairs - groups * PAIRS_PER_GROUP;
  const linkStart = roundUp(cursor.half, isSplit ? HALVES_PER_TEXEL : 1);
  const groupLinkStart = roundUp(linkStart + exactColumns + 2 * headPairs, groups > 0 ? HALVES_PER_TEXEL : 1);
  cursor.half = groupLinkStart + groups * HALVES_PER_TEXEL;
  const blocks: FitLayout[] = [];
  for (let firstRow = 0; firstRow < size.unknowns; firstRow += blockRows) {
    const rows = Math.min(blockRows, size.unknowns - firstRow);
    const degreeOf = (row: number): number =>
      isLarge || size.degree > 2 ? degreeOfUnknown(dimension, firstRow + row) : 0;
    const rowScales = Array.from({ length: rows }, (_, row) => degreeOf(row) - degreeOf(0));
    const scales = rowScales[rows - 1] + 1;
    const scaleStart = placeScales(scales, isSplit, cursor);
    const start = cursor.word;
    const groupStart = roundUp(start + (exactColumns + headPairs) * rows, groups > 0 ? 4 : 1);
    cursor.word = groupStart + groups * PAIRS_PER_GROUP * rows;
    blocks.push({ firstRow, rows, rowScales, scales, scaleStart, start, groupStart });
  }
  const hasBounds = isLarge && scheme.limiter === "extended-bounds";
  return { exactMonomials, exactColumns, headPairs, groups, hasBounds, linkStart, groupLinkStart, blocks };
}
