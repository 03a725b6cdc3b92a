import type { Echo } from "../discretisation/domain.ts";
import type { Turn } from "../mesh/turns/turn.ts";
import type { Equations } from "../physics/index.ts";

/** Copies rows of `count` states within `values`, and turns their vectors. */
export function fillEchoes(
  { width, dimension, isGas }: Equations,
  turns: Turn[],
  echoes: Echo[],
  values: Float64Array,
  count: number,
): void {
  const length = count * width;
  for (const { from, to, turn } of echoes) {
    values.copyWithin(to * length, from * length, (from + 1) * length);
    for (let start = isGas ? 1 : length; start < length; start += width) {
      for (let row = 0; row < dimension; row++) {
        let part = 0;
        for (let axis = 0; axis < dimension; axis++)
          part += turns[turn].matrix[row][axis] * values[from * length + start + axis];
        values[to * length + start + row] = part;
      }
    }
  }
}
