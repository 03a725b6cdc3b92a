import type { Echo } from "../engine/domain.ts";
import type { Image } from "../engine/ghosts/wall.ts";
import type { Turn } from "../mesh/periodic/transform.ts";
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

export function fillImages(equations: Equations, images: Image[], state: Float64Array): void {
  const { width, dimension } = equations;
  for (const { place, base, matrix, direction, sources, gains } of images) {
    const own = base * width + 1;
    let sum = 0;
    for (let j = 0; j < sources.length; j++) {
      for (let axis = 0; axis < dimension; axis++)
        sum += gains[3 * j + axis] * (state[sources[j] * width + 1 + axis] - state[own + axis]);
    }
    state.copyWithin(place * width, base * width, (base + 1) * width);
    for (let row = 0; row < dimension; row++) {
      let value = direction[row] * sum;
      for (let axis = 0; axis < dimension; axis++) value += matrix[3 * row + axis] * state[own + axis];
      state[place * width + 1 + row] = value;
    }
  }
}
