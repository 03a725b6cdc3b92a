// An ideal gas. A state holds the density, the momentum, the total energy, and then the density times each scalar.

// @given const GAMMA: f32
// Subtracted in f64, or a nearly isothermal gas would become another.
// @given const GAMMA_LESS_ONE: f32
// @given const MIN_DENSITY: f32
// By variable: the size against which a scalar's differences are judged.
// @given const SCALAR_SIZES: array<f32, VARIABLES>

fn velocity(s: State) -> Vector { return momentum(s) * (1.0 / density(s)); }

fn kinetic_energy(s: State) -> f32 { return 0.5 * dot(momentum(s), velocity(s)); }

fn pressure(s: State) -> f32 { return GAMMA_LESS_ONE * (energy(s) - kinetic_energy(s)); }

fn sound_speed(s: State) -> f32 { return sqrt(max(GAMMA * pressure(s) * (1.0 / density(s)), TINY)); }

fn from_primitive(rho: f32, u: Vector, p: f32) -> State {
  return conserved(rho, rho * u, p / GAMMA_LESS_ONE + 0.5 * rho * dot(u, u));
}

fn without_scalars(s: State) -> State { return conserved(density(s), momentum(s), energy(s)); }

fn gas_primitives(s: State) -> State {
  return conserved(density(s), velocity(s), pressure(s)) + (s - without_scalars(s)) * (1.0 / density(s));
}

// A pressure within rounding of the energy might come out negative in another kernel, or on the host.
fn is_admissible_gas(s: State) -> bool {
  return all_finite(s) && density(s) > MIN_DENSITY && pressure(s) > GAMMA_LESS_ONE * 3.36 * ROUNDING * abs(energy(s));
}

fn is_physical_gas(s: State) -> bool { return all_finite(s) && density(s) > 0.0 && pressure(s) > -1e-6 * energy(s); }

// Momentum is rounded with the pressure that drives it, even at rest.
fn gas_magnitudes(s: State) -> State {
  var sizes = conserved(density(s), Vector(sqrt(2.0 * density(s) * energy(s))), energy(s));
  for (var k = DIMENSION + 2; k < VARIABLES; k++) { sizes = with_variable(sizes, k, SCALAR_SIZES[k] * density(s)); }
  return sizes;
}

fn gas_wave_speed(s: State, flow_weight: f32) -> f32 { return flow_weight * length(velocity(s)) + sound_speed(s); }

fn normal_mach(s: State, n: Vector) -> f32 { return dot(velocity(s), n) / sound_speed(s); }

// F(U) · n, without the scalars.
fn euler_flux(s: State, n: Vector) -> State {
  let u = dot(velocity(s), n);
  let p = pressure(s);
  return conserved(u * density(s), u * momentum(s) + p * n, u * (energy(s) + p));
}

// ρg and ρu · g are linear in the state, so a cell's averages give theirs exactly where g is uniform.
fn gravity_source(s: State, g: Vector) -> State { return conserved(0.0, density(s) * g, dot(momentum(s), g)); }

fn total_kinetic_energy(s: State, k: i32) -> f32 { return kinetic_energy(s); }

fn total_pressure(s: State, k: i32) -> f32 { return pressure(s); }
