// The blocks of the implicit method's linear system (V/Δτ + J) δ = V dU/dt, where J is the Jacobian of a first-order scheme.
// Only the inverses of the diagonal blocks are stored. All others act through `side_response`.

// The change of the flux out of a cell in the state `s`, toward one in the state `other`, when `s` changes by `d`.
// @given fn side_response(s: State, other: State, n: Vector, inverse_distance: f32, d: State) -> State
// The same at a boundary, whose `kind` is one of these.
// @given fn boundary_response(s: State, kind: i32, n: Vector, inverse_distance: f32, d: State) -> State
// @given const HOLDS_NOTHING: i32
// @given const HOLDS_STATE: i32
// @given const HOLDS_STATIC_PRESSURE: i32
// @given const HOLDS_TOTAL_PRESSURE: i32
// @given const SLIP_WALL: i32
// @given const ADIABATIC_WALL: i32
// @given const ISOTHERMAL_WALL: i32
// The change of what a ring with this plane section loses to its axisymmetric source.
// @given fn ring_response(s: State, section: f32, volume: f32, d: State) -> State
// A change in terms of waves, and back. In those terms a block is nearly symmetric, so its inversion needs no pivoting.
// @given fn to_waves(s: State, d: State) -> State
// @given fn from_waves(s: State, w: State) -> State
// The size of a change, as a fraction of the state.
// @given fn relative_size(s: State, d: State) -> f32

// @given const IMPLICIT_CFL: f32
// A cell's Δτ is cut so that its own rate would change it by at most this fraction. So a run needs no ramp of its CFL number.
// @given const MAX_DRIVE: f32

// By columns. Column k of a diagonal block is its response to wave k.
alias Block = array<State, VARIABLES>;

fn unit_waves(s: State) -> Block {
  var waves = Block();
  for (var k = 0; k < VARIABLES; k++) { waves[k] = from_waves(s, with_variable(State(), k, 1.0)); }
  return waves;
}

fn with_side(block: Block, waves: Block, s: State, other: State, n: Vector, area: f32, inverse_distance: f32) -> Block {
  var sum = Block();
  for (var k = 0; k < VARIABLES; k++) { sum[k] = block[k] + area * side_response(s, other, n, inverse_distance, waves[k]); }
  return sum;
}

fn with_boundary(block: Block, waves: Block, s: State, kind: i32, n: Vector, area: f32, inverse_distance: f32) -> Block {
  var sum = Block();
  for (var k = 0; k < VARIABLES; k++) { sum[k] = block[k] + area * boundary_response(s, kind, n, inverse_distance, waves[k]); }
  return sum;
}

// V/Δτ and the source. `surface` is the area of the faces that no line crosses, so a thin cell steps as its length allows.
fn own_block(waves: Block, s: State, rate: State, volume: f32, surface: f32, section: f32) -> Block {
  let inertia = surface * max_wave_speed(s, 1.0) / IMPLICIT_CFL + volume * relative_size(s, rate) / MAX_DRIVE;
  var block = Block();
  for (var k = 0; k < VARIABLES; k++) { block[k] = inertia * waves[k] + ring_response(s, section, volume, waves[k]); }
  return block;
}

// What a neighbour's change `d` sends into a cell.
fn inflow_from(other: State, s: State, n: Vector, area: f32, inverse_distance: f32, d: State) -> State {
  return area * side_response(other, s, -n, inverse_distance, d);
}

// Thomas's algorithm: D − L D′⁻¹ U, where `inverse` is that of the cell before this one on its line.
fn with_previous(
  block: Block, waves: Block, s: State, other: State, inverse: Block, n: Vector, area: f32, inverse_distance: f32,
) -> Block {
  var sum = Block();
  for (var k = 0; k < VARIABLES; k++) {
    let echo = solved(inverse, other, area * side_response(s, other, n, inverse_distance, waves[k]));
    sum[k] = block[k] - inflow_from(other, s, n, area, inverse_distance, echo);
  }
  return sum;
}

// Gauss–Jordan elimination by columns. Column k of the result is the change whose response is wave k.
fn inverted(block: Block, waves: Block, s: State) -> Block {
  var changes = waves;
  var responses = Block();
  for (var k = 0; k < VARIABLES; k++) { responses[k] = to_waves(s, block[k]); }
  for (var k = 0; k < VARIABLES; k++) {
    let scale = 1.0 / variable(responses[k], k);
    let change = scale * changes[k];
    let response = scale * responses[k];
    for (var j = 0; j < VARIABLES; j++) {
      let part = variable(responses[j], k);
      changes[j] -= part * change;
      responses[j] -= part * response;
    }
    changes[k] = change;
    responses[k] = response;
  }
  return changes;
}

fn solved(inverse: Block, s: State, inflow: State) -> State {
  let w = to_waves(s, inflow);
  var change = State();
  for (var k = 0; k < VARIABLES; k++) { change += variable(w, k) * inverse[k]; }
  return change;
}

fn no_ring_response(s: State, section: f32, volume: f32, d: State) -> State { return State(); }
