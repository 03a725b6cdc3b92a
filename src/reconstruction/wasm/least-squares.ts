import {
  addProduct,
  at,
  clear,
  combine,
  dot,
  get,
  multiply,
  multiplyAndSum,
  projectOutOfFour,
  put,
  scaleAndShift,
} from "./vectors";

// Room for order 7 on hexahedra: 83 unknowns and the constant, 170 members and 83 rows of damping, and
// what loops that take several at once overrun.
export const MAX_MONOMIALS: i32 = 88;
export const MAX_ROWS: i32 = 264;

/** A column that keeps less than this fraction of its length after projection depends on the earlier ones. */
const DEPENDENT: f64 = 1e-7;

// The caller fills these; all are f64. A "column" has `height` entries, one per member and then padding.

/** Four per monomial: its quotients by x, y and z (or -1), and α! d!/(|α| + d)!. */
export const MONOMIALS = memory.data(8 * 4 * MAX_MONOMIALS, 16);
/** As in `CellBasis`. */
export const OWN_MOMENTS = memory.data(8 * MAX_MONOMIALS, 16);
export const FROM_MONOMIALS = memory.data(8 * MAX_MONOMIALS * MAX_MONOMIALS, 16);
export const FACE_MEANS = memory.data(8 * 6 * MAX_MONOMIALS, 16);
/** A column for each coordinate of each corner of the members. */
export const CORNERS = memory.data(8 * 12 * MAX_ROWS, 16);
export const WEIGHTS = memory.data(8 * MAX_ROWS, 16);
/** A column for each monomial, constant first: its average over each member. `solve` leaves Q here. */
export const MOMENTS = memory.data(8 * MAX_MONOMIALS * MAX_ROWS, 16);
/** The result, by rows. */
export const MATRIX = memory.data(8 * MAX_MONOMIALS * MAX_ROWS, 16);

/** Each stencil's `matrix`, `MATRIX_ROOM` apart, and the large one's `lowMoments`: see `Stencil`. */
export const MATRIX_ROOM: i32 = 84 * 172;
export const STENCIL_MATRICES = memory.data(8 * 7 * MATRIX_ROOM, 16);
export const LOW_MOMENTS = memory.data(8 * 9 * MAX_ROWS, 16);

/** A quadrature rule on one member: its weights, and its points with `dimension` coordinates each. */
const MAX_POINTS = 128;
export const RULE_WEIGHTS = memory.data(8 * MAX_POINTS, 16);
export const RULE_POINTS = memory.data(8 * 3 * MAX_POINTS, 16);
const RULE_AXES = memory.data(8 * 3 * MAX_POINTS, 16);
const RULE_TERMS = memory.data(8 * MAX_MONOMIALS * MAX_POINTS, 16);

const TRIANGLE = memory.data(8 * MAX_MONOMIALS * MAX_MONOMIALS, 16);
const COMBINATION = memory.data(8 * MAX_MONOMIALS, 16);
const ROW = memory.data(8 * MAX_ROWS, 16);

/** The average of x^α over a simplex is α! d!/(|α| + d)! times the coefficient of t^α in ∏ 1/(1 − corner · t). */
export function averageOverSimplices(dimension: i32, unknowns: i32, height: i32): void {
  clear(MOMENTS, (unknowns + 1) * height);
  scaleAndShift(MOMENTS, 0, 1, height);
  for (let corner = 0; corner <= dimension; corner++) {
    for (let m = 1; m <= unknowns; m++) {
      for (let axis = 0; axis < dimension; axis++) {
        const quotient = <i32>get(MONOMIALS, 4 * m + axis);
        const coordinates = at(CORNERS, (corner * dimension + axis) * height);
        if (quotient >= 0)
          inline.always(
            addProduct(at(MOMENTS, m * height), coordinates, at(MOMENTS, quotient * height), height),
          );
      }
    }
  }
  for (let m = 1; m <= unknowns; m++)
    scaleAndShift(at(MOMENTS, m * height), get(MONOMIALS, 4 * m + 3), 0, height);
}

/** Fills one row of `MOMENTS` by the rule. */
export function averageByRule(count: i32, dimension: i32, unknowns: i32, row: i32, height: i32): void {
  const length = (count + 3) & ~3;
  for (let q = 0; q < length; q++) {
    put(RULE_TERMS, q, q < count ? get(RULE_WEIGHTS, q) : 0);
    for (let axis = 0; axis < dimension; axis++)
      put(RULE_AXES, axis * length + q, q < count ? get(RULE_POINTS, q * dimension + axis) : 0);
  }
  for (let m = 1; m <= unknowns; m++) {
    let axis = 0;
    while (get(MONOMIALS, 4 * m + axis) < 0) axis++;
    const lower = at(RULE_TERMS, <i32>get(MONOMIALS, 4 * m + axis) * length);
    put(
      MOMENTS,
      m * height + row,
      multiplyAndSum(at(RULE_TERMS, m * length), lower, at(RULE_AXES, axis * length), length),
    );
  }
}

function column(index: i32, height: i32): usize {
  return at(MOMENTS, (index + 1) * height);
}

/** A = QT, by modified Gram–Schmidt. T's diagonal is stored inverted. */
function orthogonalise(unknowns: i32, height: i32): bool {
  for (let j = 0; j < unknowns; j++) put(ROW, j, sqrt(dot(column(j, height), column(j, height), height)));
  for (let pivot = 0; pivot < unknowns; pivot++) {
    const q = column(pivot, height);
    const length = sqrt(dot(q, q, height));
    if (!(length > DEPENDENT * get(ROW, pivot))) return false;
    scaleAndShift(q, 1 / length, 0, height);
    const row = at(TRIANGLE, pivot * unknowns);
    put(row, pivot, 1 / length);
    // Past the last column this works on spare room, and writes below the next row's diagonal.
    for (let j = pivot + 1; j < unknowns; j += 4) projectOutOfFour(q, column(j, height), height, at(row, j));
  }
  return true;
}

/**
 * Finds R T⁻¹ Qᵀ W, which takes differences of averages to coefficients in the cell's basis; R is
 * `FROM_MONOMIALS`, with rows `basisSize` apart. A `damping` above zero also minimises damping² · β, in rows
 * after the `members`, so that any system has a solution. Returns false if the system is singular.
 */
export function solve(members: i32, unknowns: i32, height: i32, basisSize: i32, damping: f64): bool {
  for (let j = 0; j < unknowns; j++) {
    const a = column(j, height);
    scaleAndShift(a, 1, -get(OWN_MOMENTS, j + 1), height);
    multiply(a, a, WEIGHTS, height);
    for (let i = members; i < height; i++) put(a, i, 0);
    for (let i = 0; i <= j && damping > 0; i++)
      put(a, members + i, damping * get(FROM_MONOMIALS, i * basisSize + j));
  }
  if (!orthogonalise(unknowns, height)) return false;
  for (let i = 0; i < unknowns; i++) {
    const row = at(MATRIX, i * height);
    // One row of R T⁻¹, by substitution.
    for (let j = i; j < unknowns; j++) {
      let sum = get(FROM_MONOMIALS, i * basisSize + j);
      let entry = at(TRIANGLE, i * unknowns + j);
      for (
        let known = at(COMBINATION, i);
        known < at(COMBINATION, j);
        known += 8, entry = at(entry, unknowns)
      ) {
        sum -= get(known, 0) * get(entry, 0);
      }
      put(COMBINATION, j, sum * get(entry, 0));
    }
    combine(row, at(COMBINATION, i), unknowns - i, column(i, height), height);
    multiply(row, row, WEIGHTS, height);
  }
  return true;
}

/** The Lebesgue constant: how large a face's mean value can be when no average exceeds one. */
export function lebesgueConstant(
  members: i32,
  unknowns: i32,
  height: i32,
  basisSize: i32,
  faceCount: i32,
): f64 {
  let greatest: f64 = 0;
  for (let face = 0; face < faceCount; face++) {
    combine(ROW, at(FACE_MEANS, face * basisSize), unknowns, MATRIX, height);
    let others: f64 = 0;
    let own: f64 = 1;
    for (let member = 0; member < members; member++) {
      others += abs(get(ROW, member));
      own -= get(ROW, member);
    }
    greatest = max(greatest, others + abs(own));
  }
  return greatest;
}

/** Copies `MATRIX` to `out`, with rows of `width` entries and zeros past the members. */
export function narrow(members: i32, unknowns: i32, height: i32, width: i32, out: usize): void {
  for (let i = 0; i < unknowns; i++) {
    for (let j = 0; j < width; j += 2)
      v128.store(at(out, i * width + j), v128.load(at(MATRIX, i * height + j)));
    for (let j = members; j < width; j++) put(out, i * width + j, 0);
  }
}

/** Fills the first `count` rows of `LOW_MOMENTS`. Call it before `solve`. */
export function keepLowMoments(members: i32, count: i32, height: i32, stride: i32): void {
  clear(LOW_MOMENTS, count * stride);
  for (let m = 1; m <= count; m++) {
    for (let row = 0; row < members; row++)
      put(LOW_MOMENTS, (m - 1) * stride + row, get(MOMENTS, m * height + row) - get(OWN_MOMENTS, m));
  }
}
