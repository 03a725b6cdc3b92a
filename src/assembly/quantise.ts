import { MOST_MONOMIALS, MOST_ROWS } from "./least-squares";
import { get } from "./vectors";

const HALF_WORD: f64 = 65536;
const LARGEST_WEIGHT: f64 = 32766 * HALF_WORD;

/** The block's rows of the stencil's matrix, in f64. */
export const BLOCK_ROWS = memory.data(8 * MOST_MONOMIALS * MOST_ROWS, 16);
/** Each member's centre, three f64 each. */
export const CENTRES = memory.data(8 * 3 * MOST_ROWS, 16);
/** Takes a vector to the weights of the first three exact columns whose centres make it up. 3 × 3 f64. */
export const CORRECTIONS = memory.data(8 * 9, 16);
/** The stencil's columns in the order in which they are stored, and each column's place. Both u32. */
export const ORDER = memory.data(4 * MOST_ROWS, 16);
export const PLACES = memory.data(4 * MOST_ROWS, 16);
/** The result, as `FitLayout` describes. */
export const WORDS = memory.data(4 * MOST_MONOMIALS * MOST_ROWS, 16);

function word(words: usize, index: i32): usize {
  return words + <usize>(index << 2);
}

function columnAt(slot: i32): i32 {
  return load<i32>(word(ORDER, slot));
}

/**
 * Rounds all but the exact columns to 16 bits, and has the exact ones make up for what that loses of the
 * fields x, y and z. `padding` words lie before the pair that starts at slot `firstGrouped`.
 */
export function quantise(rows: i32, columns: i32, exactColumns: i32, firstGrouped: i32, padding: i32): void {
  const firstPair = 1 + exactColumns * (1 + rows);
  let largest: f64 = 1e-9;
  for (let slot = 0; slot < columns; slot++) {
    const pair = firstPair + ((slot - exactColumns) >> 1) * (2 + rows) + (slot >= firstGrouped ? padding : 0);
    const index = slot < exactColumns ? 1 + slot * (1 + rows) : pair + (slot & 1);
    store<u32>(word(WORDS, index), load<u32>(word(PLACES, columnAt(slot))));
    for (let row = 0; row < rows && slot >= exactColumns; row++) {
      const size = abs(get(BLOCK_ROWS, row * columns + columnAt(slot)));
      if (size > largest) largest = size;
    }
  }
  store<f32>(WORDS, <f32>(largest / LARGEST_WEIGHT));
  const perUnit = 1 / <f64>load<f32>(WORDS);
  for (let row = 0; row < rows; row++) {
    let x: f64 = 0;
    let y: f64 = 0;
    let z: f64 = 0;
    for (let slot = exactColumns, index = firstPair + 2 + row; slot < columns; slot += 2, index += 2 + rows) {
      if (slot === firstGrouped) index += padding;
      const low = columnAt(slot);
      const high = columnAt(slot + 1);
      const lowWeight = get(BLOCK_ROWS, row * columns + low) * perUnit;
      const highWeight = get(BLOCK_ROWS, row * columns + high) * perUnit;
      const lowBits = <i32>nearest(lowWeight / HALF_WORD) & 0xffff;
      const packed = ((<i32>nearest((highWeight - lowBits) / HALF_WORD)) << 16) | lowBits;
      store<i32>(word(WORDS, index), packed);
      const lowError = lowWeight - (packed << 16);
      const highError = highWeight - packed;
      x += lowError * get(CENTRES, 3 * low) + highError * get(CENTRES, 3 * high);
      y += lowError * get(CENTRES, 3 * low + 1) + highError * get(CENTRES, 3 * high + 1);
      z += lowError * get(CENTRES, 3 * low + 2) + highError * get(CENTRES, 3 * high + 2);
    }
    for (let slot = 0; slot < exactColumns; slot++) {
      const c = 3 * slot;
      const correction =
        slot < 3 ? get(CORRECTIONS, c) * x + get(CORRECTIONS, c + 1) * y + get(CORRECTIONS, c + 2) * z : 0;
      const weight = get(BLOCK_ROWS, row * columns + columnAt(slot)) * perUnit + correction;
      store<f32>(word(WORDS, 2 + slot * (1 + rows) + row), <f32>weight);
    }
  }
}
