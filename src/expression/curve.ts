/** Two columns of a table, between whose rows a value is interpolated. `xs` never falls; a repeat is a jump. */
export interface Curve {
  readonly xs: Float64Array;
  readonly ys: Float64Array;
}

/** Linear between the rows, and constant past the ends. At a jump, the later row holds. */
export function interpolate({ xs, ys }: Curve, x: number): number {
  let low = 0;
  let high = xs.length - 1;
  if (x < xs[low]) return ys[low];
  if (x >= xs[high]) return ys[high];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] <= x) low = middle;
    else high = middle;
  }
  return ys[low] + ((x - xs[low]) / (xs[high] - xs[low])) * (ys[high] - ys[low]);
}
