import { type Allowance, SHARE_OF_SLOPES } from "../discretisation/allowance.ts";
import { smallShare, TENO_EPSILON, WENO_EPSILON } from "../discretisation/constants.ts";
import type { Scheme } from "../discretisation/problem.ts";

/**
 * Turns smoothness indicators into the weights of the stencils' polynomials. The large stencil is first.
 * Each is written with the ratios (β_min + ε)/(β + ε), as the kernels must be to stay within f32.
 */
export type Weighting = (betas: Float64Array, weights: Float64Array, scheme: Scheme) => void;

/** Writes each ratio to the given even power, from stencil `first` on, and returns their sum. */
function separateScales(
  betas: Float64Array,
  first: number,
  epsilon: number,
  power: 4 | 6,
  out: Float64Array,
): number {
  let least = Infinity;
  for (let k = first; k < betas.length; k++) if (betas[k] < least) least = betas[k];
  let sum = 0;
  for (let k = first; k < betas.length; k++) {
    const ratio = (least + epsilon) / (betas[k] + epsilon);
    const square = ratio * ratio;
    out[k] = power === 4 ? square * square : square * square * square;
    sum += out[k];
  }
  return sum;
}

function normalise(weights: Float64Array): void {
  let sum = 0;
  for (let k = 0; k < weights.length; k++) sum += weights[k];
  for (let k = 0; k < weights.length; k++) weights[k] /= sum;
}

const teno: Weighting = (betas, weights, { cutoff }) => {
  const total = separateScales(betas, 0, TENO_EPSILON, 6, weights);
  if (weights[0] >= cutoff * total) {
    for (let k = 0; k < weights.length; k++) weights[k] = k === 0 ? 1 : 0;
    return;
  }
  const smallTotal = separateScales(betas, 1, TENO_EPSILON, 6, weights);
  for (let k = 0; k < weights.length; k++) weights[k] = k > 0 && weights[k] >= cutoff * smallTotal ? 1 : 0;
  normalise(weights);
};

const weno: Weighting = (betas, weights, { centralWeight }) => {
  separateScales(betas, 0, WENO_EPSILON, 4, weights);
  weights[0] *= centralWeight;
  normalise(weights);
};

/** `betas[0]` belongs to the optimal polynomial, (P_large − d Σ P_small) / d_large. */
const cweno: Weighting = (betas, weights, scheme) => {
  const small = smallShare(scheme, betas.length - 1);
  const large = 1 - 1 / scheme.centralWeight;
  separateScales(betas, 0, WENO_EPSILON, 4, weights);
  for (let k = 0; k < weights.length; k++) weights[k] *= k === 0 ? large : small;
  normalise(weights);
  weights[0] /= large;
  for (let k = 1; k < weights.length; k++) weights[k] -= small * weights[0];
};

const linear: Weighting = (_betas, weights) => {
  weights[0] = 1;
};

export const WEIGHTINGS: Record<Scheme["type"], Weighting> = { teno, weno, cweno, linear };

/** Lowers each field's β of the large stencil. `betas` go by field, then stencil. */
export function takeOffAllowance(betas: Float64Array[], { fixed, pooled }: Allowance): void {
  let slopes = 0;
  for (let field = 0; field < pooled; field++) {
    let least = Infinity;
    for (let k = 0; k < betas[field].length; k++) if (betas[field][k] < least) least = betas[field][k];
    slopes += SHARE_OF_SLOPES * least;
  }
  for (let field = 0; field < betas.length; field++)
    betas[field][0] = Math.max(0, betas[field][0] - fixed[field] - (field < pooled ? slopes : 0));
}
