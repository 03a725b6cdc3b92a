/** Of a difference d with weights w: Σ w|d| / Σ w, √(Σ w d² / Σ w), and max |d|. */
export interface Norms {
  l1: number;
  l2: number;
  linf: number;
}

/** Entries with no weight, or whose difference is NaN, are left out. Undefined if none is left. */
export function normsOf(differences: Float64Array, weights: ArrayLike<number>): Norms | undefined {
  let [total, l1, squares, linf] = [0, 0, 0, 0];
  for (let at = 0; at < differences.length; at++) {
    const size = Math.abs(differences[at]);
    if (!(weights[at] > 0) || Number.isNaN(size)) continue;
    total += weights[at];
    l1 += weights[at] * size;
    squares += weights[at] * size ** 2;
    linf = Math.max(linf, size);
  }
  return total > 0 ? { l1: l1 / total, l2: Math.sqrt(squares / total), linf } : undefined;
}
