// Whether the large stencil alone shows a cell to be smooth, by what its degrees above 2 hold. Such a cell takes that stencil.

// The squared size of a coefficient, for each group of variables that is judged together.
// @given fn variation(average: State, d: State) -> State
// What is under this fraction of the cell's own size of each variable can overshoot by no more than that. There the βs of
// ripples, or of a variable with no slope, would trouble cells by chance.
// @given const SMOOTHNESS_THRESHOLD: f32
// @given fn threshold_sizes(average: State) -> State
// In a hybrid stage they may also hold this fraction of what the lower degrees do. TENO would all but always agree.
// @given const MAX_HIGH_SHARE: f32

// `low` and `high` are the sums of the variations of those degrees.
fn is_smooth(average: State, low: State, high: State) -> bool {
  let sizes = SMOOTHNESS_THRESHOLD * threshold_sizes(average);
  let allowed = greater(times(sizes, sizes), MAX_HIGH_SHARE * low);
  var result = true;
  for (var k = 0; k < VARIABLES; k++) { result = result & (variable(high, k) <= max(variable(allowed, k), NEGLIGIBLE_VARIATION)); }
  return result;
}

// Far under TENO's own ε.
const NEGLIGIBLE_VARIATION = 1e-14;

fn own_variation(average: State, d: State) -> State { return times(d, d); }

fn no_sizes(average: State) -> State { return State(); }
