// Weighs the stencils for each variable in turn.

// One of teno_weights, ramp_weights, weno_weights, cweno_weights and linear_weights.
// @given fn stencil_weights(beta: Weights) -> Weights

// Where a variable has no slope, its βs are all tiny and their ratios are chance, so the paper's test would leave the large
// stencil in smooth flow. The first few variables have one unit, and this fraction of the sum of their least βs is
// therefore taken off that stencil's β.
// @given const POOLED_VARIABLES: i32
// @given const POOLED_THRESHOLD: f32

alias ByStencil = array<State, STENCILS>;

fn betas_of(betas: ByStencil, variable_index: i32) -> Weights {
  var beta = Weights();
  for (var k = 0; k < STENCILS; k++) { beta[k] = variable(betas[k], variable_index); }
  return beta;
}

// The variables that `is_smooth` marks take the large stencil.
fn weigh_stencils(betas: ByStencil, is_smooth: State) -> ByStencil {
  var pooled = 0.0;
  for (var i = 0; i < POOLED_VARIABLES; i++) { pooled += least_of(betas_of(betas, i)); }
  var result = ByStencil();
  for (var i = 0; i < VARIABLES; i++) {
    var beta = betas_of(betas, i);
    beta[0] = max(0.0, beta[0]  - select(0.0, POOLED_THRESHOLD * pooled, i < POOLED_VARIABLES));
    let weights = stencil_weights(beta);
    for (var k = 0; k < STENCILS; k++) { result[k] = with_variable(result[k], i, select(weights[k], f32(k == 0), variable(is_smooth, i) > 0.0)); }
  }
  return result;
}

fn least_variable(s: State) -> f32 {
  var least = variable(s, 0);
  for (var k = 1; k < VARIABLES; k++) { least = min(least, variable(s, k)); }
  return least;
}

// The limiter `extended-bounds`: a factor for each variable that keeps a face's deviations within the large stencil's.
fn extended_bounds_factors(d: Deviations, lowest: State, highest: State) -> State {
  var low = State();
  var high = State();
  for (var q = 0; q < POINTS; q++) {
    low = lesser(low, d[q]);
    high = greater(high, d[q]);
  }
  var factors = State();
  for (var k = 0; k < VARIABLES; k++) {
    let below = factor_within(-variable(low, k), -variable(lowest, k));
    factors = with_variable(factors, k, min(below, factor_within(variable(high, k), variable(highest, k))));
  }
  return factors;
}

fn factor_within(extent: f32, bound: f32) -> f32 { return select(1.0, bound / max(extent, TINY), extent > bound); }
