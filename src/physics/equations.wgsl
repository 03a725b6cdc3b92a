// What the scheme asks of any set of equations. A set names a function of its own for each: see `Physics.givens`.
// States hold conserved variables in solver units, and a normal is a unit vector out of the cell.

// @given const DIMENSION: i32
// @given const VARIABLES: i32
// The Gauss points of a face.
// @given const POINTS: i32
// The prescribed velocity at a Gauss point, if there is one, and then a boundary's values.
// @given const INPUT_COUNT: i32
alias Inputs = array<f32, INPUT_COUNT>;
// A face's values less its cell's average.
alias Deviations = array<State, POINTS>;

// The relative size of f32's last bit, and zero in f64.
// @given const ROUNDING: f32
// A number that can be divided by.
// @given const TINY: f32

// @given fn primitives(s: State) -> State
// Whether a stage may end with this state.
// @given fn is_admissible(s: State) -> bool
// The same, but lenient enough for what another precision has admitted.
// @given fn is_physical(s: State) -> bool
// The magnitudes against which each variable's rounding is judged.
// @given fn magnitudes(s: State) -> State
// Of the state's own waves, where the part that is due to the flow counts `flow_weight` times.
// @given fn max_wave_speed(s: State, flow_weight: f32) -> f32
// Widens the range of what tells a flux of a shock. It starts as `unsensed`, and takes in each state that a face sees.
// @given fn sense(range: vec2f, s: State) -> vec2f
// @given fn face_flux(left: State, right: State, n: Vector, values: Inputs, sensed: vec2f) -> State
// A flux of the cell's average that sums to zero round the cell.
// @given fn own_flux(average: State, n: Vector) -> State
// The state beyond a boundary. `shift` is what a non-reflecting one adds to the quantity that it holds.
// @given fn outer_state(inner: State, average: State, n: Vector, values: Inputs, shift: f32) -> State
// The factor θ on a face's deviations that keeps its values admissible.
// @given fn positivity_factor(average: State, d: Deviations) -> f32
// Changes a face value that could take the cell beyond its variables' range.
// @given fn keep_in_range(average: State, value: State) -> State

fn all_finite(s: State) -> bool {
  var result = true;
  for (var k = 0; k < VARIABLES; k++) { result = result & is_finite(variable(s, k)); }
  return result;
}

fn equal_states(a: State, b: State) -> bool {
  var result = true;
  for (var k = 0; k < VARIABLES; k++) { result = result & (variable(a, k) == variable(b, k)); }
  return result;
}

// The host rounds a cell's state and a kernel a boundary's, so the same state may differ in its last few bits.
fn nearly_equal(a: State, b: State) -> bool {
  let allowed = (4.0 * ROUNDING) * magnitudes(b);
  var result = all_finite(a);
  for (var k = 0; k < VARIABLES; k++) { result = result & (abs(variable(a, k) - variable(b, k)) <= variable(allowed, k)); }
  return result;
}

// eˣ − 1 and ln(1 + x), which keep their digits near zero.
fn expm1(x: f32) -> f32 {
  let t = tanh_over_argument(0.5 * x) * x;
  return select(exp(x) - 1.0, t / (1.0 - 0.5 * t), abs(x) < SERIES_RANGE);
}

fn log1p(x: f32) -> f32 {
  let s = x / (2.0 + x);
  return select(log(1.0 + x), 2.0 * s * (1.0 + s * s * (1.0 / 3.0 + s * s * (0.2 + s * s / 7.0))), abs(x) < SERIES_RANGE);
}

const SERIES_RANGE = 0.05;

fn tanh_over_argument(x: f32) -> f32 { return 1.0 - x * x * (1.0 / 3.0 - x * x * (2.0 / 15.0 - x * x * 17.0 / 315.0)); }

fn vector_at(values: Inputs, first: i32) -> Vector {
  var v = Vector();
  for (var axis = 0; axis < DIMENSION; axis++) { v[axis] = values[first + axis]; }
  return v;
}

fn unsensed() -> vec2f { return vec2f(1e30, 0.0); }

fn sense_nothing(range: vec2f, s: State) -> vec2f { return range; }

fn no_positivity(average: State, d: Deviations) -> f32 { return 1.0; }

fn any_value(average: State, value: State) -> State { return value; }

// The boundary that copies the cell's average. Copying the face value outward is unstable.
fn zero_gradient_state(inner: State, average: State, n: Vector, values: Inputs, shift: f32) -> State { return average; }

fn total_variable(s: State, k: i32) -> f32 { return variable(s, k); }

// By variable: the range of a carried quantity.
// @given const RANGE_LOW: array<f32, VARIABLES>
// @given const RANGE_HIGH: array<f32, VARIABLES>

// |q_f − q̄| ≤ min(q̄ − q_min, q_max − q̄) keeps a cell in range while a stage replaces at most half of its content.
fn room_in_range(average: f32, k: i32) -> f32 { return max(0.0, min(average - RANGE_LOW[k], RANGE_HIGH[k] - average)); }
