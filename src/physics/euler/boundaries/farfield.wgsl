fn given_state(inner: State, average: State, n: Vector, values: Inputs, shift: f32) -> State {
  return from_primitive(values[0], vector_at(values, 1), values[DIMENSION + 1]);
}

// One Riemann invariant u ± 2c/(γ − 1) comes from each side; entropy and tangential velocity come with the flow.
fn farfield_state(inner: State, average: State, n: Vector, values: Inputs, shift: f32) -> State {
  let far = given_state(inner, average, n, values, shift);
  let is_undisturbed = nearly_equal(far, average) && abs(shift) < 8.0 * ROUNDING * sound_speed(far);
  if (!is_admissible_gas(far) || is_undisturbed || dot(velocity(far), n) <= -sound_speed(far)) { return far; }
  if (dot(velocity(average), n) >= sound_speed(average)) { return average; }
  let factor = 2.0 / (GAMMA - 1.0);
  let leaving = dot(velocity(average), n) + factor * sound_speed(average);
  let entering = dot(velocity(far), n) - factor * sound_speed(far) + shift;
  let normal_velocity = 0.5 * (leaving + entering);
  let c = max((leaving - entering) / (2.0 * factor), 0.1 * sound_speed(far));
  var upstream = far;
  if (normal_velocity > 0.0) { upstream = average; }
  let rho = density(upstream) * pow(c / sound_speed(upstream), factor);
  let u = velocity(upstream);
  return from_primitive(rho, u + (normal_velocity - dot(u, n)) * n, rho * c * c / GAMMA);
}
