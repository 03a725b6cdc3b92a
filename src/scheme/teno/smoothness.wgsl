// Whether the large stencil alone shows a cell to be smooth, by what its degrees above 2 hold. Such a cell takes that stencil.

// The squared size of a coefficient, for each group of variables that is judged together.
// @given fn variation(average: State, d: State) -> State
// What is under this fraction of the cell's own size of each variable can overshoot by no more than that. There the βs of
// ripples, or of a variable with no slope, would trouble cells by chance.
// @given const SMOOTHNESS_THRESHOLD: f32
// @given fn threshold_sizes(average: State) -> State
// In a hybrid stage they may also hold this fraction of what the lower degrees do. TENO would all but always agree.
// @given const MAX_HIGH_SHARE: f32

// The first few variables are judged together, and each scalar by itself: the gas must not feel it.
// @given const FLOW_VARIABLES: i32

// 1 for each variable that is smooth, else 0. `low` and `high` are the sums of the variations of those degrees.
fn smooth_variables(average: State, low: State, high: State) -> State {
  let sizes = SMOOTHNESS_THRESHOLD * threshold_sizes(average);
  let allowed = greater(times(sizes, sizes), MAX_HIGH_SHARE * low);
  var result = State();
  var flow = 1.0;
  for (var k = 0; k < VARIABLES; k++) {
    let passes = f32(variable(high, k) <= max(variable(allowed, k), NEGLIGIBLE_VARIATION));
    flow = min(flow, select(1.0, passes, k < FLOW_VARIABLES));
    result = with_variable(result, k, passes);
  }
  for (var k = 0; k < FLOW_VARIABLES; k++) { result = with_variable(result, k, flow); }
  return result;
}

// Far under TENO's own ε.
const NEGLIGIBLE_VARIATION = 1e-14;

fn own_variation(average: State, d: State) -> State { return times(d, d); }

// q is in units of its greatest size.
fn unit_sizes(average: State) -> State { return with_variable(State(), 0, 1.0); }
