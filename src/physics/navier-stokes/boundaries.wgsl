// What each boundary does to the viscous flux. The state beyond it, for the inviscid flux, is as for Euler.

// @given fn viscous_boundary(inner: State, outer: State, side: State, n: Vector, values: Inputs) -> BoundaryFlux
// e over a wall's temperature.
// @given const HEAT_CAPACITY: f32

// What enters the cell through unit area, and the part of its energy that is conducted.
struct BoundaryFlux { flux: State, heat: f32 }

// Shows the boundary a rough side as one with no flux, whose value is its cell's average at unit density.
fn viscous_boundary_flux(inner: State, outer: State, side: State, n: Vector, values: Inputs) -> BoundaryFlux {
  var value = inner;
  var own = side;
  if (density(side) < 0.0) {
    value = with_depth(side, 1.0);
    own = with_depth(State(), -density(side));
  }
  return viscous_boundary(value, outer, own, n, values);
}

// The gas is drawn to the wall's velocity along itself, and to its temperature if it has one.
fn no_slip_flux(inner: State, outer: State, side: State, n: Vector, values: Inputs) -> BoundaryFlux {
  let specific = specific_state(inner);
  let given = vector_at(values, 0);
  let u = given - dot(given, n) * n;
  let is_isothermal = INPUT_COUNT > DIMENSION;
  let e = select(energy(specific), HEAT_CAPACITY * values[INPUT_COUNT - 1], is_isothermal);
  let jump = conserved(0.0, u - momentum(specific), e - energy(specific));
  let penalty = jump_flux(jump, n, dynamic_viscosity(e) / density(side));
  let stress = momentum(side) + momentum(penalty);
  let heat = select(0.0, energy(penalty) + energy(side) - dot(momentum(specific), momentum(side)), is_isothermal);
  return BoundaryFlux(conserved(0.0, stress, heat + dot(u, stress)), heat);
}

// A slip wall or a plane of symmetry bears a normal stress, and passes nothing else.
fn slip_flux(inner: State, outer: State, side: State, n: Vector, values: Inputs) -> BoundaryFlux {
  let specific = specific_state(inner);
  let conductance = (4.0 / 3.0) * dynamic_viscosity(energy(specific)) / density(side);
  return BoundaryFlux(conserved(0.0, dot(momentum(side) - conductance * momentum(specific), n) * n, 0.0), 0.0);
}

// As between two cells, where the outer one has no depth and the same flux.
fn dirichlet_flux(inner: State, outer: State, side: State, n: Vector, values: Inputs) -> BoundaryFlux {
  var beyond = outer;
  if (nearly_equal(outer, inner)) { beyond = inner; }
  let flux = viscous_face_flux(inner, beyond, inner, beyond, side, with_depth(-1.0 * side, 0.0), n);
  return BoundaryFlux(flux, energy(flux) - dot(velocity(outer), momentum(flux)));
}

// Nothing changes along the normal, which leaves the shear of a flow that passes through.
fn zero_gradient_flux(inner: State, outer: State, side: State, n: Vector, values: Inputs) -> BoundaryFlux {
  return BoundaryFlux(with_depth(side, 0.0), 0.0);
}
