import { floatsAt, routines } from "../routines.ts";

const [OWN_MOMENTS, FROM_MONOMIALS, WEIGHTS, MOMENTS, MATRIX] = [
  "OWN_MOMENTS",
  "FROM_MONOMIALS",
  "WEIGHTS",
  "MOMENTS",
  "MATRIX",
].map(floatsAt);

/**
 * The matrix, by rows, that takes data to the weighted least-squares solution; undefined if there is none. A `ridge`
 * above zero also minimises its square times that of the solution. Call `useBasis` again after this.
 */
export function pseudoInverse(
  rows: number[][],
  weights: Float64Array | undefined,
  ridge: number,
): Float64Array[] | undefined {
  const [count, unknowns] = [rows.length, rows[0]?.length ?? 0];
  const height = 4 * Math.ceil((count + (ridge > 0 ? unknowns : 0)) / 4);
  OWN_MOMENTS.fill(0, 0, unknowns + 1);
  FROM_MONOMIALS.fill(0, 0, unknowns * unknowns);
  for (let m = 0; m < unknowns; m++) FROM_MONOMIALS[m * unknowns + m] = 1;
  rows.forEach((values, row) => {
    WEIGHTS[row] = weights?.[row] ?? 1;
    for (let m = 0; m < unknowns; m++) MOMENTS[(m + 1) * height + row] = values[m];
  });
  if (count === 0 || !routines.solve(count, unknowns, height, unknowns, ridge)) return undefined;
  return Array.from({ length: unknowns }, (_, m) => MATRIX.slice(m * height, m * height + count));
}
