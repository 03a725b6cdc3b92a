fn given_state(inner: State, average: State, n: Vector, values: Inputs, shift: f32) -> State {
  return from_primitive(values[0], vector_at(values, 1), values[DIMENSION + 1]);
}

// No wave leaves the face with less than e to the minus this of the pressure inside.
const MAX_EXPANSION = 8.0;

// The exact Riemann problem between the face value and the far state, so that a shock or a contact leaves without a trace.
fn farfield_state(inner: State, average: State, n: Vector, values: Inputs, shift: f32) -> State {
  let far = given_state(inner, average, n, values, shift);
  let is_undisturbed = nearly_equal(far, inner) && abs(shift) < 8.0 * ROUNDING * sound_speed(far);
  if (!is_admissible_gas(far) || is_undisturbed || dot(velocity(far), n) <= -sound_speed(far)) { return far; }
  if (dot(velocity(inner), n) >= sound_speed(inner)) { return inner; }
  let closing = dot(velocity(inner) - velocity(far), n) - shift;
  let gap = log(pressure(inner) / pressure(far));
  // Newton's method, from the pressure inside: that is the answer if only outgoing waves have come.
  var x = 0.0;
  for (var pass_index = 0; pass_index < 3; pass_index++) {
    let both = wave_velocity(inner, x) + wave_velocity(far, x + gap);
    x = max(x + clamp((closing - both.x) / both.y, -2.0, 2.0), -MAX_EXPANSION);
  }
  let own = behind_wave(inner, x, -n);
  let speed = dot(velocity(own), n);
  if (speed >= 0.0) { return own; }
  let entering = behind_wave(far, x + gap, n);
  return from_primitive(density(entering), velocity(far) + (speed - dot(velocity(far), n)) * n, pressure(own));
}
