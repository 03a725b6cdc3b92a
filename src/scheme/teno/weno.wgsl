// The schemes that the paper compares TENO with.

// CWENO's d′, or the linear weight of WENO's large stencil.
// @given const CENTRAL_WEIGHT: f32
const WENO_EPSILON = 1e-14;

// ω ∝ d / (β + ε)⁴
fn weno_weights(beta: Weights) -> Weights {
  var alpha = smoothness_ratios(beta, WENO_EPSILON);
  for (var k = 0; k < STENCILS; k++) { alpha[k] = fourth_power(alpha[k]); }
  alpha[0] *= CENTRAL_WEIGHT;
  return normalised(alpha);
}

// beta[0] belongs to the optimal polynomial, (P₀ − d Σ Pₖ) / d₀. Its weight is handed back to those that it is made of.
fn cweno_weights(beta: Weights) -> Weights {
  let small = 1.0 / (CENTRAL_WEIGHT * f32(STENCILS - 1));
  var alpha = smoothness_ratios(beta, WENO_EPSILON);
  for (var k = 0; k < STENCILS; k++) { alpha[k] = fourth_power(alpha[k]); }
  var directional = 0.0;
  for (var k = 1; k < STENCILS; k++) { directional += alpha[k]; }
  let scale = 1.0 / ((1.0 - 1.0 / CENTRAL_WEIGHT) * alpha[0] + small * directional);
  var weights = alpha;
  weights[0] = scale * alpha[0];
  for (var k = 1; k < STENCILS; k++) { weights[k] = (scale * small) * (alpha[k] - alpha[0]); }
  return weights;
}

fn linear_weights(beta: Weights) -> Weights {
  var weights = Weights();
  weights[0] = 1.0;
  return weights;
}
