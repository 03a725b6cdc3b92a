// A slip wall: the face value, with its normal momentum reversed.
fn slip_wall_state(inner: State, average: State, n: Vector, values: Inputs, shift: f32) -> State {
  return conserved(density(inner), momentum(inner) - 2.0 * dot(momentum(inner), n) * n, energy(inner));
}
