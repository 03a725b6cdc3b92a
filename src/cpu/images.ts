import type { Image } from "../discretisation/images.ts";
import type { Equations } from "../physics/index.ts";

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
