// The local Lax–Friedrichs flux.
fn rusanov_flux(left: State, right: State, n: Vector, pressures: vec2f) -> State {
  let speed = max(abs(dot(velocity(left), n)) + sound_speed(left), abs(dot(velocity(right), n)) + sound_speed(right));
  return two_wave_flux(left, right, n, vec2f(-speed, speed));
}
