import { RAMP, rampFor } from "../discretisation/constants.ts";
import type { Weighting } from "./weightings.ts";

/** TENO without its switches. The large stencil's β is judged against the harmonic mean of the others. */
export function steadyTeno(cutoff: number): Weighting {
  const [from, to] = rampFor(cutoff);
  return (betas, weights) => {
    let [sum, squares] = [0, 0];
    for (let k = 1; k < betas.length; k++) {
      const inverse = 1 / (betas[k] + RAMP.epsilon);
      sum += inverse;
      weights[k] = inverse * inverse;
      squares += weights[k];
    }
    const ratio = ((betas[0] + RAMP.epsilon) * sum) / (betas.length - 1);
    const along = Math.min(1, Math.max(0, (ratio - from) / (to - from)));
    const small = along * along * (3 - 2 * along);
    weights[0] = 1 - small;
    for (let k = 1; k < betas.length; k++) weights[k] *= small / squares;
  };
}
