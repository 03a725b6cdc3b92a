// No shift takes the pressure below this fraction of the given one.
const MIN_OUTLET_PRESSURE = 0.1;

// A face value whose pressure is off its cell's by this fraction lies in a shock.
const OUTLET_SHOCK = 0.05;

// Within a shock the outlet acts on the average. An extrapolated value could pass for the upstream gas, and pin the shock here.
fn outlet_value(inner: State, average: State) -> State {
  let jump = max(abs(pressure(inner) / pressure(average) - 1.0), abs(density(inner) / density(average) - 1.0));
  return inner + min(1.0, jump * jump / (OUTLET_SHOCK * OUTLET_SHOCK)) * (average - inner);
}

// The gas behind the one wave that brings the face value to the given pressure. Where the gas leaves faster than sound,
// that wave runs upstream only if it is a shock stronger than one that stands.
fn pressure_outlet_state(inner: State, average: State, n: Vector, values: Inputs, shift: f32) -> State {
  let mach = normal_mach(inner, n);
  let standing = pressure(inner) * (2.0 * GAMMA * mach * mach - GAMMA_LESS_ONE) / (GAMMA + 1.0);
  if (mach >= 1.0 && values[0] <= standing) { return inner; }
  return behind_wave(inner, log(values[0] / pressure(inner)), -n);
}

// The average at the shifted pressure. It keeps its velocity, so that sound and eddies leave.
fn yielding_outlet_state(inner: State, average: State, n: Vector, values: Inputs, shift: f32) -> State {
  if (normal_mach(average, n) >= 1.0) { return pressure_outlet_state(average, average, n, values, shift); }
  let p = max(values[0] + shift, MIN_OUTLET_PRESSURE * values[0]);
  return from_primitive(density(average) * exp(log(p / pressure(average)) / GAMMA), velocity(average), p);
}
