// The weights as the paper writes them, with no care for overflow. The large stencil is first, and a stencil that a
// cell lacks has an infinite β.
const normalised = (values) => values.map((x) => x / values.reduce((sum, y) => sum + y));

/** CWENO's linear weights. */
export const linearWeights = (count, { "central-weight": centralWeight }) => [
  1 - 1 / centralWeight,
  ...Array(count - 1).fill(1 / centralWeight / (count - 1)),
];

export const PAPER_WEIGHTS = {
  teno(betas, { cutoff }) {
    const passes = (some) =>
      normalised(some.map((beta) => (beta + 1e-12) ** -6)).map((share) => share >= cutoff);
    if (passes(betas)[0]) return betas.map((_, k) => Number(k === 0));
    return [0, ...normalised(passes(betas.slice(1)).map(Number))];
  },
  weno: (betas, { "central-weight": centralWeight }) =>
    normalised(betas.map((beta, k) => (k === 0 ? centralWeight : 1) / (beta + 1e-14) ** 4)),
  // The first β and ω belong to the optimal polynomial (P₀ − Σ d P)/d₀, so its ω is shared out among its parts.
  cweno(betas, scheme) {
    const d = linearWeights(betas.length, scheme);
    const omega = normalised(betas.map((beta, k) => d[k] / (beta + 1e-14) ** 4));
    return omega.map((weight, k) => (k === 0 ? weight / d[0] : weight - (omega[0] * d[k]) / d[0]));
  },
  linear: () => [1],
};
