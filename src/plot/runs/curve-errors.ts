import { normsOf } from "../../analysis/norms.ts";
import type { Range } from "../../common/algebra.ts";
import { type Curve, interpolate } from "../../expression/expression.ts";
import type { CurveError } from "./plot-options.ts";
import type { Series } from "./series.ts";

/** Each run's differences from each reference, at its own points within `across`. The reference is linear between its rows. */
export function curveErrors(
  runs: Series[],
  references: Series[],
  fields: string[],
  across: Range,
): { errors: CurveError[]; notices: string[] } {
  const errors: CurveError[] = [];
  const notices: string[] = [];
  for (const reference of references) {
    const curves = reference.columns.map((values) => asFunction(reference.x, values));
    if (!curves[0])
      notices.push(`The positions of ${reference.file} turn back, so no error against it is given.`);
    for (const run of runs) {
      const weights = lengthsOf(run);
      curves.forEach((curve, index) => {
        if (!curve) return;
        const [left, right] = [
          Math.max(across[0], curve.xs[0]),
          Math.min(across[1], curve.xs[curve.xs.length - 1]),
        ];
        const differences = Float64Array.from(run.x, (x, k) =>
          x >= left && x <= right ? run.columns[index][k] - interpolate(curve, x) : Number.NaN,
        );
        const norms = normsOf(differences, weights);
        if (norms)
          errors.push({ run: run.label, reference: reference.label, field: fields[index], ...norms });
      });
    }
  }
  return { errors, notices };
}

/** Undefined unless the positions run one way. A break in the curve is NaN. */
function asFunction(x: ArrayLike<number>, y: ArrayLike<number>): Curve | undefined {
  const rows = Array.from(x, (position, k) => [position, y[k]]);
  const placed = rows.filter(([position]) => !Number.isNaN(position));
  if (placed[0]?.[0] > placed[placed.length - 1]?.[0]) rows.reverse();
  const [xs, ys]: number[][] = [[], []];
  for (const [k, [position, value]] of rows.entries()) {
    const isBreak = Number.isNaN(position + value);
    if (position < xs[xs.length - 1] && !isBreak) return undefined;
    const next = rows[k + 1];
    if (!isBreak) [xs[xs.length], ys[ys.length]] = [position, value];
    // A flat step just past the last row keeps that row's own value from the NaN.
    if (isBreak || !next || !Number.isNaN(next[0] + next[1])) continue;
    const past = position + Math.max(Number.MIN_VALUE, Math.abs(position) * Number.EPSILON);
    xs.push(past, past);
    ys.push(value, Number.NaN);
  }
  return { xs: Float64Array.from(xs), ys: Float64Array.from(ys) };
}

/** The length that each point stands for: halfway to its neighbours, and at an end as far again. Scattered cells count alike. */
function lengthsOf({ x, kind }: Series): Float64Array {
  return Float64Array.from(x, (position, k) => {
    const gaps = [position - x[k - 1], x[k + 1] - position].filter(Number.isFinite).map(Math.abs);
    return kind === "scatter" || x.length === 1 ? 1 : gaps.reduce((sum, gap) => sum + gap / gaps.length, 0);
  });
}
