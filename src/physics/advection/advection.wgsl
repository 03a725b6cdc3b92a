// ∂q/∂t + ∇ · (q u) = 0, for a prescribed velocity u.

fn advected_primitives(s: State) -> State { return s; }

fn advected_magnitudes(s: State) -> State { return greater(s, -1.0 * s); }

// The velocity is known beforehand, and has been divided out of each cell's step.
fn unit_speed(s: State, flow_weight: f32) -> f32 { return 1.0; }

fn upwind_flux(left: State, right: State, n: Vector, values: Inputs, sensed: vec2f) -> State {
  let normal_velocity = dot(vector_at(values, 0), n);
  return normal_velocity * select(right, left, normal_velocity >= 0.0);
}

// The velocity need not be free of divergence.
fn no_flux(average: State, n: Vector) -> State { return State(); }

fn given_q(inner: State, average: State, n: Vector, values: Inputs, shift: f32) -> State {
  return with_variable(State(), 0, values[DIMENSION]);
}

fn q_in_range(average: State, value: State) -> State {
  let mean = variable(average, 0);
  let room = room_in_range(mean, 0);
  return with_variable(value, 0, clamp(variable(value, 0), mean - room, mean + room));
}

// For the implicit method, which gives the prescribed velocity along the normal as `n.x`.
fn advected_response(s: State, other: State, n: Vector, inverse_distance: f32, d: State) -> State { return max(n.x, 0.0) * d; }

fn advected_boundary_response(s: State, kind: i32, n: Vector, inverse_distance: f32, d: State) -> State {
  return advected_response(s, s, n, inverse_distance, d);
}

fn same_change(s: State, d: State) -> State { return d; }

// The equation is linear, so no change is too large.
fn no_size(s: State, d: State) -> f32 { return 0.0; }
