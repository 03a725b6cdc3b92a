import type { PeriodicGhost } from "../engine/domain.ts";
import type { WallGhost } from "../engine/ghosts/wall.ts";
import type { PeriodicTransform } from "../mesh/periodic/transform.ts";
import type { Equations } from "../physics/index.ts";

/** Copies rows of `count` states within `values`, and rotates their vectors. */
export function fillPeriodicGhosts(
  { variableCount, dimension, isGas }: Equations,
  transforms: PeriodicTransform[],
  periodicGhosts: PeriodicGhost[],
  values: Float64Array,
  count: number,
): void {
  const length = count * variableCount;
  for (const { from, to, transform } of periodicGhosts) {
    values.copyWithin(to * length, from * length, (from + 1) * length);
    for (let start = isGas ? 1 : length; start < length; start += variableCount) {
      for (let row = 0; row < dimension; row++) {
        let part = 0;
        for (let axis = 0; axis < dimension; axis++)
          part += transforms[transform].matrix[row][axis] * values[from * length + start + axis];
        values[to * length + start + row] = part;
      }
    }
  }
}

export function fillWallGhosts(equations: Equations, wallGhosts: WallGhost[], state: Float64Array): void {
  const { variableCount, dimension } = equations;
  for (const { localIndex, base, matrix, direction, sources, gains } of wallGhosts) {
    const own = base * variableCount + 1;
    let sum = 0;
    for (let j = 0; j < sources.length; j++) {
      for (let axis = 0; axis < dimension; axis++)
        sum += gains[3 * j + axis] * (state[sources[j] * variableCount + 1 + axis] - state[own + axis]);
    }
    state.copyWithin(localIndex * variableCount, base * variableCount, (base + 1) * variableCount);
    for (let row = 0; row < dimension; row++) {
      let value = direction[row] * sum;
      for (let axis = 0; axis < dimension; axis++) value += matrix[3 * row + axis] * state[own + axis];
      state[localIndex * variableCount + 1 + row] = value;
    }
  }
}
