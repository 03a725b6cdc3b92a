import { LOW_MOMENTS, MAX_MONOMIALS, MAX_ROWS } from "./least-squares";
import { addScaled, at, clear, combine, dot, get, put, scaleAndShift } from "./vectors";

const HALF_WORD: f64 = 65536;
/** Adding this rounds to a whole number, which the sum's low word then holds. Conversions take far longer. */
const ROUNDER: f64 = 1.5 * 2 ** 52;
const LARGEST_WEIGHT: f64 = 32766 * HALF_WORD;

/** Each column's member, and each row's scale as in `FitLayout`. Both u32. */
export const MEMBERS = memory.data(4 * MAX_ROWS, 16);
export const ROW_SCALES = memory.data(4 * MAX_MONOMIALS, 16);
/** The result, as `FitLayout` describes: each scale's byte as a u32, and the columns. */
export const SCALE_CODES = memory.data(4 * 8, 16);
export const WORDS = memory.data(4 * MAX_MONOMIALS * MAX_ROWS, 16);

const ERRORS = memory.data(8 * MAX_ROWS, 16);
const NEARNESS = memory.data(8 * MAX_ROWS, 16);

/** By rows, with no gaps. */
export const ROTATION = memory.data(8 * MAX_MONOMIALS * MAX_MONOMIALS, 16);
const ROTATED = memory.data(8 * (MAX_MONOMIALS * MAX_ROWS + 8), 16);

/** matrix = `ROTATION` · matrix */
export function rotateRows(matrix: usize, rows: i32, columns: i32): void {
  for (let row = 0; row < rows; row++)
    combine(at(ROTATED, row * columns), at(ROTATION, row * rows), rows, matrix, columns);
  memory.copy(matrix, ROTATED, at(0, rows * columns));
}

function word(words: usize, index: i32): usize {
  return words + <usize>(index << 2);
}

function padded(columns: i32): i32 {
  return (columns + 3) & ~3;
}

function swapColumns(matrix: usize, rows: i32, stride: i32, a: i32, b: i32): void {
  for (let start = 0; start < rows * stride; start += stride) {
    const kept = get(matrix, start + a);
    put(matrix, start + a, get(matrix, start + b));
    put(matrix, start + b, kept);
  }
}

/**
 * Moves to the front one near member for each of the first `monomials`, by Gauss–Jordan elimination on the
 * low moments. These then say how much of each front member stands in for any other member.
 */
export function chooseExactColumns(
  matrix: usize,
  dimension: i32,
  monomials: i32,
  rows: i32,
  columns: i32,
): void {
  const height = padded(columns);
  for (let column = 0; column < columns; column++) {
    let square: f64 = 1e-3;
    for (let i = column; i < dimension * height; i += height)
      square += get(LOW_MOMENTS, i) * get(LOW_MOMENTS, i);
    put(NEARNESS, column, 1 / (square * square));
  }
  for (let m = 0; m < monomials; m++) {
    const moments = at(LOW_MOMENTS, m * height);
    let best = m;
    for (let column = m + 1; column < columns; column++) {
      // Equal candidates go by their order, so that rounding does not part congruent cells.
      const toBeat = 1.000001 * abs(get(moments, best)) * get(NEARNESS, best);
      if (abs(get(moments, column)) * get(NEARNESS, column) > toBeat) best = column;
    }
    if (abs(get(moments, best)) < 1e-3) {
      clear(moments, height);
      continue;
    }
    swapColumns(matrix, rows, columns, m, best);
    swapColumns(LOW_MOMENTS, monomials, height, m, best);
    swapColumns(NEARNESS, 1, 1, m, best);
    const member = load<u32>(word(MEMBERS, m));
    store<u32>(word(MEMBERS, m), load<u32>(word(MEMBERS, best)));
    store<u32>(word(MEMBERS, best), member);
    scaleAndShift(moments, 1 / get(moments, m), 0, height);
    for (let other = 0; other < monomials; other++) {
      const row = at(LOW_MOMENTS, other * height);
      if (other !== m) addScaled(row, -get(row, m), moments, height);
    }
  }
}

/** A scale is an f32 with two bits of fraction. Its code counts from 2^-55, as `scale_in` in the kernels does. */
const CODE_SHIFT = 21;
const FIRST_CODE = 288;

function codeOf(row: i32): usize {
  return word(SCALE_CODES, load<i32>(word(ROW_SCALES, row)));
}

/** Sets each scale to the least at which the largest weight that it serves fits. */
function findScales(matrix: usize, rows: i32, columns: i32, scales: i32, exactColumns: i32): void {
  for (let scale = 0; scale < scales; scale++) store<i32>(word(SCALE_CODES, scale), 0);
  for (let row = 0; row < rows; row++) {
    let both = f64x2.splat(0);
    for (let column = exactColumns; column < columns; column += 2) {
      both = f64x2.pmax(both, f64x2.abs(v128.load(at(matrix, row * columns + column))));
    }
    const largest = max(f64x2.extract_lane(both, 0), f64x2.extract_lane(both, 1));
    const code = (reinterpret<i32>(<f32>(largest / LARGEST_WEIGHT)) >> CODE_SHIFT) + 1 - FIRST_CODE;
    store<i32>(codeOf(row), max(load<i32>(codeOf(row)), min(code, 255)));
  }
}

/**
 * Rounds a block of rows to 16 bits, but for the exact columns, which make up for what the rounding loses of
 * the first `monomials`. `padding` words lie before the pair that starts at column `firstGrouped`.
 */
export function quantise(
  matrix: usize,
  rows: i32,
  columns: i32,
  scales: i32,
  monomials: i32,
  firstGrouped: i32,
  padding: i32,
): void {
  const height = padded(columns);
  const exactColumns = (monomials + 1) & ~1;
  const firstPair = exactColumns * rows;
  findScales(matrix, rows, columns, scales, exactColumns);
  clear(ERRORS, height);
  for (let row = 0; row < rows; row++) {
    const weights = at(matrix, row * columns);
    const perUnit = 1 / <f64>reinterpret<f32>((load<i32>(codeOf(row)) + FIRST_CODE) << CODE_SHIFT);
    for (let column = exactColumns, index = firstPair + row; column < columns; column += 2, index += rows) {
      if (column === firstGrouped) index += padding;
      const low = get(weights, column) * perUnit;
      const high = get(weights, column + 1) * perUnit;
      const lowRounded = low * (1 / HALF_WORD) + ROUNDER;
      const lowSteps = lowRounded - ROUNDER;
      const lowBits = <i32>reinterpret<i64>(lowRounded) & 0xffff;
      const lowValue = reinterpret<f64>(reinterpret<i64>(ROUNDER) + <i64>lowBits) - ROUNDER;
      const highRounded = (high - lowValue) * (1 / HALF_WORD) + ROUNDER;
      store<i32>(word(WORDS, index), ((<i32>reinterpret<i64>(highRounded)) << 16) | lowBits);
      if (monomials === 0) continue;
      put(ERRORS, column, low - lowSteps * HALF_WORD);
      put(ERRORS, column + 1, high - ((highRounded - ROUNDER) * HALF_WORD + lowValue));
    }
    for (let column = 0; column < exactColumns; column++) {
      const correction = column < monomials ? dot(ERRORS, at(LOW_MOMENTS, column * height), height) : 0;
      store<f32>(word(WORDS, column * rows + row), <f32>(get(weights, column) * perUnit + correction));
    }
  }
}
