// Passive scalars, of which the Riemann solvers and the boundaries know nothing.

// @given fn gas_flux(left: State, right: State, n: Vector, pressures: vec2f) -> State
// @given fn gas_outer_state(inner: State, average: State, n: Vector, values: Inputs, shift: f32) -> State
// Whether a boundary's last values are the scalars. Otherwise a wall has the face's, and any other boundary the cell's.
// @given const GIVES_SCALARS: bool
// @given const IS_IMPERMEABLE: bool

fn mass_fraction(s: State, k: i32) -> f32 { return variable(s, k) / density(s); }

// Gives `gas` the scalars of `source`, per unit of its own first variable.
fn carrying(gas: State, source: State) -> State {
  var result = gas;
  for (var k = DIMENSION + 2; k < VARIABLES; k++) { result = with_variable(result, k, density(gas) * mass_fraction(source, k)); }
  return result;
}

// A scalar's flux is the mass flux times its upwind value (Larrouturou 1991), so a uniform scalar stays uniform.
fn gas_face_flux(left: State, right: State, n: Vector, values: Inputs, sensed: vec2f) -> State {
  let flux = gas_flux(left, right, n, sensed);
  var upwind = right;
  if (density(flux) >= 0.0) { upwind = left; }
  return carrying(flux, upwind);
}

fn euler_flux_with_scalars(s: State, n: Vector) -> State { return carrying(euler_flux(s, n), s); }

fn outer_state_with_scalars(inner: State, average: State, n: Vector, values: Inputs, shift: f32) -> State {
  var outer = gas_outer_state(without_scalars(inner), without_scalars(average), n, values, shift);
  if (IS_IMPERMEABLE) { return carrying(outer, inner); }
  if (!GIVES_SCALARS) { return carrying(outer, average); }
  for (var k = DIMENSION + 2; k < VARIABLES; k++) {
    outer = with_variable(outer, k, density(outer) * values[max(0, INPUT_COUNT - VARIABLES + k)]);
  }
  return outer;
}

fn scalars_in_range(average: State, value: State) -> State {
  var result = value;
  for (var k = DIMENSION + 2; k < VARIABLES; k++) {
    let own = mass_fraction(average, k);
    let room = density(value) * room_in_range(own, k);
    let middle = variable(average, k) + own * (density(value) - density(average));
    result = with_variable(result, k, clamp(variable(value, k), middle - room, middle + room));
  }
  return result;
}
