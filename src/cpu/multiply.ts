export const ROWS_AT_ONCE = 5;

/**
 * Writes matrix · vector to `out`. Rows go five at a time, because independent sums run three times
 * faster; up to four rows past the last are read and written, so both arrays need that much room.
 */
export function multiply(
  matrix: Float64Array,
  start: number,
  rows: number,
  columns: number,
  vector: Float64Array,
  out: Float64Array,
  outStart: number,
): void {
  for (let row = 0; row < rows; row += ROWS_AT_ONCE) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    let e = 0;
    for (let column = 0, entry = start + row * columns; column < columns; column++, entry++) {
      const x = vector[column];
      a += matrix[entry] * x;
      b += matrix[entry + columns] * x;
      c += matrix[entry + 2 * columns] * x;
      d += matrix[entry + 3 * columns] * x;
      e += matrix[entry + 4 * columns] * x;
    }
    out[outStart + row] = a;
    out[outStart + row + 1] = b;
    out[outStart + row + 2] = c;
    out[outStart + row + 3] = d;
    out[outStart + row + 4] = e;
  }
}
