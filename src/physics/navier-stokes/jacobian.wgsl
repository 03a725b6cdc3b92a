// How the two-point viscous flux responds to a small change d of a cell's state, with the viscosity frozen.

// `kind` says what the far side holds fixed. Another cell holds its whole state.
fn viscous_response(s: State, other: State, kind: i32, n: Vector, inverse_distance: f32, d: State) -> State {
  let u = velocity(s);
  let specific = (d - (density(d) / density(s)) * s) * (1.0 / density(s));
  var slip = f32(kind == HOLDS_STATE || kind >= SLIP_WALL) * momentum(specific);
  if (kind == SLIP_WALL) { slip = dot(slip, n) * n; }
  let warming = f32(kind == HOLDS_STATE || kind == ISOTHERMAL_WALL) * (energy(specific) - dot(u, momentum(specific)));
  let jump = conserved(0.0, slip, warming) + f32(kind == HOLDS_STATE) * (specific - without_scalars(specific));
  let e = 0.5 * (energy(specific_state(s)) + energy(specific_state(other)));
  let flux = jump_flux(jump, n, dynamic_viscosity(e) * inverse_distance);
  return flux + conserved(0.0, Vector(), f32(kind == HOLDS_STATE) * dot(u, momentum(flux)));
}

// Of the stress round a ring, times its radius.
fn viscous_hoop_response(s: State, d: State) -> f32 {
  return (4.0 / 3.0) * dynamic_viscosity(energy(specific_state(s))) * push_of(s, d).y / density(s);
}
