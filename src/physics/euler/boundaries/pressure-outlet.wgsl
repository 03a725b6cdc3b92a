// No shift takes the pressure below this fraction of the given one.
const MIN_OUTLET_PRESSURE = 0.1;

// The cell's average, at the given pressure unless the gas leaves faster than sound.
fn pressure_outlet_state(inner: State, average: State, n: Vector, values: Inputs, shift: f32) -> State {
  if (dot(velocity(average), n) >= sound_speed(average)) { return average; }
  return from_primitive(density(average), velocity(average), max(values[0] + shift, MIN_OUTLET_PRESSURE * values[0]));
}
