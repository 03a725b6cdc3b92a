// No shift takes the pressure below this fraction of the given one.
const MIN_OUTLET_PRESSURE = 0.1;

// The cell's average, brought to the given pressure without loss. Where the gas leaves faster than sound, it is the gas
// behind a shock to that pressure: that shock runs upstream if it is stronger than one that stands.
fn pressure_outlet_state(inner: State, average: State, n: Vector, values: Inputs, shift: f32) -> State {
  let p = max(values[0] + shift, MIN_OUTLET_PRESSURE * values[0]);
  let x = log(p / pressure(average));
  if (dot(velocity(average), n) < sound_speed(average)) {
    return from_primitive(density(average) * exp(x / GAMMA), velocity(average), p);
  }
  let mach = normal_mach(average, n);
  if (p * (GAMMA + 1.0) <= pressure(average) * (2.0 * GAMMA * mach * mach - GAMMA_LESS_ONE)) { return average; }
  return behind_wave(average, x, -n);
}
