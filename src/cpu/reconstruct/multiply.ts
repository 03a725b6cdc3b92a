/** Matrices are stored in bands of five rows, column after column: five sums at once run twice as fast. */
export const BAND = 5;

export const bandedSize = (rows: number, columns: number): number => BAND * Math.ceil(rows / BAND) * columns;

/** Stores a matrix whose entries lie `rowStep` and `columnStep` apart, and returns where it ends. */
export function storeBanded(
  matrix: Float64Array,
  [rows, columns]: [number, number],
  [rowStep, columnStep]: [number, number],
  out: Float64Array,
  start: number,
): number {
  for (let row = 0; row < rows; row++) {
    const first = start + (row - (row % BAND)) * columns + (row % BAND);
    for (let column = 0; column < columns; column++) {
      out[first + BAND * column] = matrix[row * rowStep + column * columnStep];
    }
  }
  return start + bandedSize(rows, columns);
}

/** Writes matrix · vector to `out`, then zeros to the end of the band. Returns where the matrix ends. */
export function multiply(
  matrix: Float64Array,
  start: number,
  rows: number,
  columns: number,
  vector: Float64Array,
  out: Float64Array,
  outStart: number,
): number {
  let entry = start;
  for (let row = outStart; row < outStart + rows; row += BAND) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    let e = 0;
    // "| 0" spares the checks for overflow.
    for (let column = 0; column < columns; column++, entry = (entry + BAND) | 0) {
      const x = vector[column];
      a += matrix[entry] * x;
      b += matrix[(entry + 1) | 0] * x;
      c += matrix[(entry + 2) | 0] * x;
      d += matrix[(entry + 3) | 0] * x;
      e += matrix[(entry + 4) | 0] * x;
    }
    out[row] = a;
    out[row + 1] = b;
    out[row + 2] = c;
    out[row + 3] = d;
    out[row + 4] = e;
  }
  return entry;
}
