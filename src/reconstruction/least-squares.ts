import type { CellBasis } from "./basis.ts";

/** A column that keeps less than this share of its length after projection depends on the earlier ones. */
const DEPENDENT = 1e-7;

/** Turns a stencil's weighted moments into the matrix that maps differences of averages to coefficients. */
export class LeastSquares {
  /** The system by columns, `height` apart. The caller fills it, and `solve` overwrites it with Q. */
  readonly columns: Float64Array;
  readonly rowWeights: Float64Array;
  readonly height: number;
  private readonly triangle: Float64Array;
  private readonly lengths: Float64Array;
  private readonly combination: Float64Array;

  constructor(mostRows: number, mostUnknowns: number) {
    this.height = mostRows + mostUnknowns;
    // Three spare columns let the loops take four at a time.
    this.columns = new Float64Array(this.height * (mostUnknowns + 3));
    this.rowWeights = new Float64Array(mostRows);
    this.triangle = new Float64Array(mostUnknowns * mostUnknowns + 3);
    this.lengths = new Float64Array(mostUnknowns);
    this.combination = new Float64Array(mostUnknowns + 3);
  }

  /**
   * Writes the matrix by rows, `stride` apart, or returns false if the system is singular.
   * A `damping` above zero also minimises damping² · β, so that any system has a solution.
   */
  solve(
    rows: number,
    unknowns: number,
    basis: CellBasis,
    damping: number,
    matrix: Float64Array,
    stride: number,
  ): boolean {
    const { columns, height } = this;
    if (damping > 0) {
      for (let column = 0; column < unknowns; column++) {
        for (let row = 0; row < unknowns; row++) {
          columns[column * height + rows + row] =
            damping * basis.fromMonomials[row * basis.unknowns + column];
        }
      }
    }
    columns.fill(0, unknowns * height, (unknowns + 3) * height);
    if (!this.orthogonalise(damping > 0 ? rows + unknowns : rows, unknowns)) return false;
    for (let row = 0; row < unknowns; row++) {
      this.combineColumns(row, unknowns, basis);
      this.writeRow(row, rows, unknowns, matrix, row * stride);
    }
    return true;
  }

  /** A = QT by modified Gram–Schmidt. */
  private orthogonalise(rows: number, unknowns: number): boolean {
    const { columns, height, triangle, lengths } = this;
    for (let column = 0; column < unknowns; column++) lengths[column] = this.length(column * height, rows);
    for (let pivot = 0; pivot < unknowns; pivot++) {
      const start = pivot * height;
      const length = this.length(start, rows);
      if (!(length > DEPENDENT * lengths[pivot])) return false;
      triangle[pivot * unknowns + pivot] = length;
      const inverse = 1 / length;
      for (let i = start; i < start + rows; i++) columns[i] *= inverse;
      for (let column = pivot + 1; column < unknowns; column += 4) {
        this.projectOutOfFour(start, column * height, rows, pivot * unknowns + column);
      }
    }
    return true;
  }

  private length(start: number, rows: number): number {
    const { columns } = this;
    let sum = 0;
    for (let i = start; i < start + rows; i++) sum += columns[i] * columns[i];
    return Math.sqrt(sum);
  }

  private projectOutOfFour(pivot: number, first: number, rows: number, entry: number): void {
    const { columns, height, triangle } = this;
    const second = first + height;
    const third = second + height;
    const fourth = third + height;
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let i = 0; i < rows; i++) {
      const q = columns[pivot + i];
      a += q * columns[first + i];
      b += q * columns[second + i];
      c += q * columns[third + i];
      d += q * columns[fourth + i];
    }
    for (let i = 0; i < rows; i++) {
      const q = columns[pivot + i];
      columns[first + i] -= a * q;
      columns[second + i] -= b * q;
      columns[third + i] -= c * q;
      columns[fourth + i] -= d * q;
    }
    triangle[entry] = a;
    triangle[entry + 1] = b;
    triangle[entry + 2] = c;
    triangle[entry + 3] = d;
  }

  /** One row of R T⁻¹, where R takes monomial coefficients to the basis. */
  private combineColumns(row: number, unknowns: number, basis: CellBasis): void {
    const { combination, triangle } = this;
    for (let column = row; column < unknowns; column++) {
      let sum = basis.fromMonomials[row * basis.unknowns + column];
      for (let k = row; k < column; k++) sum -= combination[k] * triangle[k * unknowns + column];
      combination[column] = sum / triangle[column * unknowns + column];
    }
  }

  /** One row of R T⁻¹ Qᵀ W. */
  private writeRow(row: number, rows: number, unknowns: number, matrix: Float64Array, start: number): void {
    const { columns, height, combination, rowWeights } = this;
    for (let i = 0; i < rows; i++) matrix[start + i] = 0;
    for (let column = row; column < unknowns; column += 4) {
      const a = combination[column];
      const b = combination[column + 1];
      const c = combination[column + 2];
      const d = combination[column + 3];
      for (let i = 0, q = column * height; i < rows; i++, q++) {
        matrix[start + i] +=
          a * columns[q] +
          b * columns[q + height] +
          c * columns[q + 2 * height] +
          d * columns[q + 3 * height];
      }
    }
    for (let i = 0; i < rows; i++) matrix[start + i] *= rowWeights[i];
  }
}
