// What passes between levels, and what asks for a finer one.

// The sizes against which the variables' βs are pooled.
// @given fn pooling_sizes(average: State) -> State
// A value, with what the flow carries as its cell has it.
// @given fn carrying_average(value: State, average: State) -> State
// A state with its vector turned by the matrix that has these rows.
// @given fn turned(s: State, first_row: vec2f, second_row: vec2f) -> State
// How sharp a feature is, from a cell's second difference: the sum over its faces of the jumps of the primitive variables.
// @given fn sharpness(average: State, second_difference: State) -> f32
// The widest range that the case gives to a part of the velocity, or to what is advected.
// @given const FEATURE_RANGE: f32

// One choice of stencils serves all variables, so what is uniform among their ratios stays so in a cell's children.
fn pooled_weights(betas: ByStencil, average: State) -> Weights {
  let sizes = pooling_sizes(average);
  var pooled = Weights();
  for (var i = 0; i < VARIABLES; i++) {
    let size = variable(sizes, i);
    for (var k = 0; k < STENCILS; k++) { pooled[k] += min(variable(betas[k], i) / size / size, MISSING_STENCIL); }
  }
  return stencil_weights(pooled);
}

// Scales the deviations of a cell's children, or of its values on half a side, until all are admissible and in range.
// Each factor holds for all of them, so a sum of zero stays zero.
fn admissible_deviations(average: State, d: Deviations) -> Deviations {
  let theta = positivity_factor(average, d);
  var excess = State();
  for (var q = 0; q < POINTS; q++) {
    let value = average + theta * d[q];
    let base = carrying_average(value, average);
    let kept = keep_in_range(average, value);
    for (var k = 0; k < VARIABLES; k++) {
      let factor = factor_within(abs(variable(value, k) - variable(base, k)), abs(variable(kept, k) - variable(base, k)));
      excess = with_variable(excess, k, max(variable(excess, k), 1.0 - factor));
    }
  }
  var result = Deviations();
  var is_sound = true;
  for (var q = 0; q < POINTS; q++) {
    let value = average + theta * d[q];
    result[q] = theta * d[q] - times(excess, value - carrying_average(value, average));
    is_sound = is_sound & is_admissible(average + result[q]);
  }
  if (!is_sound) { return Deviations(); }
  return result;
}

fn whole_average(value: State, average: State) -> State { return average; }

fn unturned(s: State, first_row: vec2f, second_row: vec2f) -> State { return s; }

fn advected_sharpness(average: State, second_difference: State) -> f32 {
  return abs(variable(second_difference, 0)) / FEATURE_RANGE;
}
