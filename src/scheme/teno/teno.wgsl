// TENO's choice among a cell's stencils (Ji, Liang and Fu, section 3). Stencil 0 is the large one, and the rest are the
// directional ones. β is a stencil's smoothness indicator for one variable.

// @given const STENCILS: i32
alias Weights = array<f32, STENCILS>;

// The cut-off C_T.
// @given const CUTOFF: f32
const TENO_EPSILON = 1e-12;
// The β of a directional stencil that a cell lacks, which no weighting then picks.
const MISSING_STENCIL = 1e30;

// The large stencil alone if χ₀ = γ₀ / Σγ ≥ C_T, where γ = (β + ε)⁻⁶. Otherwise the mean of the directional stencils that
// pass the same test among themselves.
fn teno_weights(beta: Weights) -> Weights {
  var weights = Weights();
  let gamma = sixth_powers(smoothness_ratios(beta, TENO_EPSILON));
  if (gamma[0] >= CUTOFF * sum_of(gamma)) {
    weights[0] = 1.0;
    return weights;
  }
  var directional = beta;
  directional[0] = MISSING_STENCIL;
  let small = sixth_powers(smoothness_ratios(directional, TENO_EPSILON));
  let threshold = CUTOFF * sum_of(small);
  for (var k = 1; k < STENCILS; k++) { weights[k] = f32(small[k] >= threshold); }
  return normalised(weights);
}

// A cut-off would flip for ever in a steady run, so there it becomes a ramp in the ratio of the large stencil's β to the
// harmonic mean of the others'. It runs between these fractions of the ratio C_T^(−1/6) at which the cut-off lies.
const RAMP_START = 0.15;
const RAMP_END = 0.6;
// A variation whose β is below this counts as smooth.
const RAMP_EPSILON = 1e-4;
// Inside a shock all stencils are rough, so their ratio alone would keep the large one, with which a standing shock rocks from
// side to side. So the ratio grows by this times the large stencil's β.
// @given const RAMP_JUMP_GAIN: f32

fn ramp_weights(beta: Weights) -> Weights {
  var directional = beta;
  directional[0] = MISSING_STENCIL;
  var weights = smoothness_ratios(directional, RAMP_EPSILON);
  weights[0] = 0.0;
  let rough = (beta[0] + RAMP_EPSILON) * (1.0 + RAMP_JUMP_GAIN * beta[0]);
  let ratio = rough * sum_of(weights) / (f32(STENCILS - 1) * (least_of(directional) + RAMP_EPSILON));
  let t = saturate((ratio * pow(CUTOFF, 1.0 / 6.0) - RAMP_START) / (RAMP_END - RAMP_START));
  let small = t * t * (3.0 - 2.0 * t);
  for (var k = 1; k < STENCILS; k++) { weights[k] *= weights[k]; }
  let scale = small / sum_of(weights);
  for (var k = 1; k < STENCILS; k++) { weights[k] *= scale; }
  weights[0] = 1.0 - small;
  return weights;
}

// (β_min + ε) / (β + ε). Powers of it stand in for those of 1 / (β + ε), which would overflow in f32.
fn smoothness_ratios(beta: Weights, epsilon: f32) -> Weights {
  let least = least_of(beta) + epsilon;
  var ratios = beta;
  for (var k = 0; k < STENCILS; k++) { ratios[k] = least * (1.0 / (beta[k] + epsilon)); }
  return ratios;
}

fn sixth_powers(x: Weights) -> Weights {
  var powers = x;
  for (var k = 0; k < STENCILS; k++) { powers[k] = fourth_power(x[k]) * (x[k] * x[k]); }
  return powers;
}

fn fourth_power(x: f32) -> f32 { return (x * x) * (x * x); }

fn least_of(x: Weights) -> f32 {
  var least = x[0];
  for (var k = 1; k < STENCILS; k++) { least = min(least, x[k]); }
  return least;
}

fn sum_of(x: Weights) -> f32 {
  var sum = x[0];
  for (var k = 1; k < STENCILS; k++) { sum += x[k]; }
  return sum;
}

fn normalised(x: Weights) -> Weights {
  let scale = 1.0 / sum_of(x);
  var weights = x;
  for (var k = 0; k < STENCILS; k++) { weights[k] *= scale; }
  return weights;
}
