import { texelsFor } from "../common/wgsl.ts";
import { degreeOfUnknown, unknownCount } from "../reconstruction/monomials.ts";
import type { CellPlan, StencilSize } from "../reconstruction/plan.ts";
import type { Method } from "./problem.ts";

export const stateTexels = ({ equations }: Method): number => texelsFor(equations.width);

/** The top bit of a face's header says that the cell has no stencil in that direction. */
export const LACKS_STENCIL = 2 ** 31;
/** The next bit says that the face is one of `openSides`. */
export const IS_OPEN = 2 ** 30;
/** Four pairs of columns fill whole texels, whatever the number of rows. */
export const PAIRS_PER_GROUP = 4;

/** A GPU gives an invocation some 250 registers; these leave room for loads and temporaries. */
const MOST_FUSED_ACCUMULATORS = 160;
const MOST_BLOCK_ACCUMULATORS = 100;
/** A fit with more multiplications than this loops over its columns, or its shader would compile slowly. */
const MOST_UNROLLED_PRODUCTS = 3600;

/**
 * A block of rows of one stencil's matrix, as words: the scales; exact columns, each a place and an f32 a row;
 * then pairs of columns, each two places and a word a row that holds two 16-bit weights. The head is
 * unrolled and padded to a whole texel; the groups of pairs after it are a loop.
 */
export interface FitLayout {
  firstRow: number;
  rows: number;
  /** Which scale each row uses. Rows of a high degree are far larger than the rest, so each degree has one. */
  rowScales: number[];
  scales: number;
  /** The exact columns make up for the others' rounding, so that these first monomials stay exact. */
  exactMonomials: number;
  exactColumns: number;
  headPairs: number;
  groups: number;
  hasBounds: boolean;
  /** From the start of the stencil. */
  start: number;
  headTexels: number;
  groupTexels: number;
}

/**
 * One cell's record, in texels: for each face its unit normal and neighbour; each stencil's blocks; and
 * the basis at the Gauss points unless that is shared.
 */
export interface RecordLayout {
  plan: CellPlan;
  variables: number;
  pointsPerSide: number;
  /** The coefficients are too many for registers, and pass through a table between two kernels. */
  isSplit: boolean;
  /** The blocks of the large stencil, then of any one directional stencil. */
  fits: FitLayout[][];
  stencilStarts: number[];
  directionalTexels: number;
  basisStart: number;
  basisTexelsPerFace: number;
  texels: number;
  /** A cell's row of the table of coefficients: the large stencil's bounds, then each stencil's rows. */
  coefficientStarts: number[];
  directionalCoefficientTexels: number;
  coefficientTexels: number;
}

const fitEnd = ({ start, headTexels, groups, groupTexels }: FitLayout): number =>
  start + headTexels + groups * groupTexels;

function fitLayouts(method: Method, size: StencilSize, isLarge: boolean, isSplit: boolean): FitLayout[] {
  const variables = method.equations.width;
  const blockRows = isSplit ? 4 * Math.floor(MOST_BLOCK_ACCUMULATORS / variables / 4) : size.unknowns;
  // Rounding then costs 1e-5 of the terms one degree up, which is below the scheme's own error or f32's.
  const exactMonomials = isLarge ? unknownCount(method.equations.dimension, size.degree < 4 ? 1 : 2) : 0;
  const exactColumns = 2 * Math.ceil(exactMonomials / 2);
  const pairs = (size.members - exactColumns) / 2;
  const fits: FitLayout[] = [];
  for (let firstRow = 0, start = 0; firstRow < size.unknowns; firstRow += blockRows) {
    const rows = Math.min(blockRows, size.unknowns - firstRow);
    const isUnrolled = rows * size.members * variables <= MOST_UNROLLED_PRODUCTS;
    const groups = isUnrolled ? 0 : Math.floor(pairs / PAIRS_PER_GROUP);
    const headPairs = pairs - groups * PAIRS_PER_GROUP;
    const degreeOf = (row: number): number =>
      isLarge || size.degree > 2 ? degreeOfUnknown(method.equations.dimension, firstRow + row) : 0;
    const rowScales = Array.from({ length: rows }, (_, row) => degreeOf(row) - degreeOf(0));
    const scales = rowScales[rows - 1] + 1;
    const headTexels = texelsFor(scales + exactColumns * (1 + rows) + headPairs * (2 + rows));
    const groupTexels = texelsFor(PAIRS_PER_GROUP * (2 + rows));
    const hasBounds = isLarge && method.scheme.limiter === "extended-bounds";
    const fit = {
      firstRow,
      rows,
      rowScales,
      scales,
      exactMonomials,
      exactColumns,
      headPairs,
      groups,
      hasBounds,
      start,
      headTexels,
      groupTexels,
    };
    fits.push(fit);
    start = fitEnd(fit);
  }
  return fits;
}

function runningStarts(first: number, sizes: number[]): number[] {
  const starts = [first];
  for (const size of sizes) starts.push(starts[starts.length - 1] + size);
  return starts;
}

export function recordLayout(method: Method, plan: CellPlan, pointsPerSide: number): RecordLayout {
  const { stencils, faceCount } = plan;
  const variables = method.equations.width;
  const accumulators = variables * stencils.reduce((sum, { unknowns }) => sum + unknowns, 0);
  const isSplit = accumulators > MOST_FUSED_ACCUMULATORS;
  const fits = stencils.slice(0, 2).map((size, stencil) => fitLayouts(method, size, stencil === 0, isSplit));
  const stencilTexels = stencils.map((_, stencil) => fitEnd(fits[Math.min(stencil, 1)].at(-1) as FitLayout));
  const stencilStarts = runningStarts(faceCount, stencilTexels);
  const basisStart = stencilStarts[stencils.length];
  const basisTexelsPerFace = texelsFor(stencils[0].unknowns * plan.pointsPerFace);
  const coefficientTexels = stencils.map(({ unknowns }) => texelsFor(unknowns * variables));
  const coefficientStarts = runningStarts(
    fits[0][0].hasBounds ? 2 * stateTexels(method) : 0,
    coefficientTexels,
  );
  return {
    plan,
    variables,
    pointsPerSide,
    isSplit,
    fits,
    stencilStarts,
    directionalTexels: stencilTexels[1] ?? 0,
    basisStart,
    basisTexelsPerFace,
    texels: basisStart + (plan.sharedBasis ? 0 : faceCount * basisTexelsPerFace),
    coefficientStarts,
    directionalCoefficientTexels: coefficientTexels[1] ?? 0,
    coefficientTexels: isSplit ? coefficientStarts[stencils.length] : 0,
  };
}

/** By shape index. All sides have room for as many points as the shape with the most. */
export function recordLayouts(method: Method, plans: Record<number, CellPlan>): Record<number, RecordLayout> {
  const all = Object.values(plans);
  const pointsPerSide = Math.max(...all.map((plan) => plan.pointsPerFace));
  return Object.fromEntries(all.map((plan) => [plan.shapeIndex, recordLayout(method, plan, pointsPerSide)]));
}
