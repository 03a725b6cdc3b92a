// A Newtonian gas with Stokes's hypothesis, Fourier's law and Fick's. Viscous fluxes count as positive into the cell.
//
// Each side of a face first finds its own mean flux. That is kept as one state, called a `side` here, whose first variable
// holds the side's depth: how far its cell's centre lies behind it. A side is rough where the large stencil's polynomial is
// not to be trusted. It then has no flux at all: it holds its cell's average per unit mass, and a negative depth.

// The case's viscosity at a temperature, in its own units.
// @given fn viscosity_law(t: f32) -> f32
// The case's temperature at e = 1, and its viscosity at μ = 1.
// @given const TEMPERATURE_UNIT: f32
// @given const VISCOSITY_UNIT: f32
// Heat flows by γ/Pr μ ∇e, and a scalar c by μ/Sc ∇c.
// @given const CONDUCTION: f32
// @given const MIXING: f32

// The velocity's gradient is the momentum's over the density, so a much denser cell in the stencil makes it stiff. Up to
// this change of the density over a side's depth, as a fraction of itself, it about doubles from cell to cell.
const MAX_STEEPNESS = 0.35;

// The state's derivative along each axis.
alias Gradient = array<State, DIMENSION>;

fn dynamic_viscosity(e: f32) -> f32 { return max(0.0, viscosity_law(e * TEMPERATURE_UNIT)) * (1.0 / VISCOSITY_UNIT); }

// A state per unit mass, with the internal energy e in place of the total.
fn specific_state(s: State) -> State {
  let specific = s * (1.0 / density(s));
  let u = momentum(specific);
  return with_variable(with_variable(specific, 0, 1.0), DIMENSION + 1, energy(specific) - 0.5 * dot(u, u));
}

// The greatest kinematic coefficient, which bounds the step.
fn max_diffusivity(s: State) -> f32 {
  let factor = max(max(4.0 / 3.0, CONDUCTION), select(0.0, MIXING, VARIABLES > DIMENSION + 2));
  return factor * dynamic_viscosity(energy(specific_state(s))) / density(s);
}

fn with_mixing(stress: Vector, power: f32, scalars: State) -> State {
  var flux = conserved(0.0, stress, power);
  for (var k = DIMENSION + 2; k < VARIABLES; k++) { flux = with_variable(flux, k, MIXING * variable(scalars, k)); }
  return flux;
}

// It is linear in `n`. On a plane mesh the inverse radius is 0.
fn viscous_flux(s: State, gradient: Gradient, n: Vector, inverse_radius: f32) -> State {
  let specific = s * (1.0 / density(s));
  let u = momentum(specific);
  // Each of these is the density times a derivative per unit mass.
  var along = State();
  var across = Vector();
  var divergence = inverse_radius * momentum(s).y;
  for (var axis = 0; axis < DIMENSION; axis++) {
    let slope = gradient[axis] - specific * density(gradient[axis]);
    along += n[axis] * slope;
    across[axis] = dot(momentum(slope), n);
    divergence += momentum(slope)[axis];
  }
  let strain = momentum(along) + across - (2.0 / 3.0) * divergence * n;
  let power = dot(u, strain) + CONDUCTION * (energy(along) - dot(u, momentum(along)));
  return (dynamic_viscosity(energy(specific_state(s))) * (1.0 / density(s))) * with_mixing(strain, power, along);
}

// The stress and the conduction, but not the work, of a specific state that changes by `jump` along the normal.
fn jump_flux(jump: State, n: Vector, conductance: f32) -> State {
  let strain = momentum(jump) + (dot(momentum(jump), n) * (1.0 / 3.0)) * n;
  return conductance * with_mixing(strain, CONDUCTION * energy(jump), jump);
}

// A side is rough if this, summed over its derivatives and times its squared depth, exceeds one.
fn steepness(average: State, derivative: State) -> f32 {
  let fraction = density(derivative) / (MAX_STEEPNESS * density(average));
  return fraction * fraction;
}

fn with_depth(flux: State, depth: f32) -> State { return with_variable(flux, 0, depth); }

fn side_of(flux: State, average: State, depth: f32, is_rough: bool) -> State {
  if (is_rough) { return with_depth(average * (1.0 / density(average)), -depth); }
  return with_depth(flux, depth);
}

// The mean of the two sides' fluxes, and the flux of the jump between their values, inv_radius over the distance between the
// centres (Nishikawa 2010). Without the jump, odd and even cells decouple. Beside a rough side there is only the jump
// between the averages: the two-point flux, which makes no new extremes.
fn viscous_face_flux(
  left: State, right: State, left_average: State, right_average: State, left_side: State, right_side: State, n: Vector,
) -> State {
  var near = left_average;
  var far = right_average;
  var mean_flux = State();
  if (min(density(left_side), density(right_side)) >= 0.0) {
    near = left;
    far = right;
    mean_flux = with_depth(0.5 * (left_side - right_side), 0.0);
  }
  // Equal states have no jump, however the hardware fuses multiply and add.
  let jump = (specific_state(far) - specific_state(near)) * f32(!equal_states(near, far));
  let mean = specific_state(near) + 0.5 * jump;
  let penalty = jump_flux(jump, n, dynamic_viscosity(energy(mean)) / (abs(density(left_side)) + abs(density(right_side))));
  return mean_flux + penalty + conserved(0.0, Vector(), dot(momentum(mean), momentum(penalty)));
}

// The stress round a ring is μ (4/3 v/r − 2/3 (∂u/∂x + ∂v/∂r)). This is one face value's part in the bracket.
fn hoop_strain(average: State, value: State, outward: Vector, inverse_radius: f32) -> f32 {
  let d = value - average;
  let u = (momentum(d) - density(d) * velocity(average)) / density(value);
  return (4.0 / 3.0) * inverse_radius * u.y - (2.0 / 3.0) * dot(outward, u);
}

fn hoop_stress(average: State, strain: f32, inverse_radius: f32) -> f32 {
  return dynamic_viscosity(energy(specific_state(average))) * (strain + (4.0 / 3.0) * inverse_radius * velocity(average).y);
}
