// The eigenvectors of the flux Jacobian along a normal. The characteristic variables are all in units of density, and take
// these places in a State: the slow acoustic wave; the entropy wave and a shear wave for each tangent; the fast acoustic
// wave; and for each scalar c, ρ dc.

// @given const IS_LOW_MACH: bool

// In slow flow both acoustic waves hold little but velocity, so that a different stencil for each makes a false pressure
// of order ρcu. With `low-mach` they part into pressure and velocity there.

struct Eigensystem {
  u: Vector,
  kinetic: f32,
  c: f32,
  // (γ − 1) / c²
  stiffness: f32,
  // The normal and the tangents, divided by c.
  normal: Vector,
  tangent: Vector,
  binormal: Vector,
  // 1 for acoustic waves, and 0 for pressure and velocity.
  coupling: f32,
  specific: State,
}

fn eigensystem_at(mean: State, n: Vector) -> Eigensystem {
  let u = velocity(mean);
  let c = sound_speed(mean);
  let slowness = 1.0 / c;
  let m = to_vec3(n);
  var tangent = vec3f(-m.y, m.x, 0.0);
  var binormal = vec3f();
  if (DIMENSION == 3) {
    // The frame of Duff et al. (2017), switching away from the axes, where rounding would decide.
    let side = select(1.0, -1.0, m.z < -0.3);
    let a = -1.0 / (side + m.z);
    tangent = vec3f(1.0 + side * m.x * m.x * a, side * m.x * m.y * a, -side * m.x);
    binormal = vec3f(m.x * m.y * a, side + m.y * m.y * a, -m.y);
  }
  let coupling = select(1.0, min(1.0, dot(u, u) * slowness * slowness / (SLOW_MACH * SLOW_MACH)), IS_LOW_MACH);
  return Eigensystem(
    u, 0.5 * dot(u, u), c, GAMMA_LESS_ONE * slowness * slowness,
    slowness * n, slowness * to_vector(tangent), slowness * to_vector(binormal), coupling, mean * (1.0 / density(mean)),
  );
}

// L d, for a difference d of conserved states.
fn to_characteristic(e: Eigensystem, d: State) -> State {
  // dp / c², and ρ du.
  let compression = e.stiffness * (energy(d) - dot(e.u, momentum(d)) + e.kinetic * density(d));
  let push = momentum(d) - density(d) * e.u;
  let along = dot(e.normal, push);
  var w = conserved(
    0.5 * (compression - e.coupling * along),
    to_vector(vec3f(density(d) - compression, dot(e.tangent, push), dot(e.binormal, push))),
    0.5 * (e.coupling * compression + along),
  );
  for (var k = DIMENSION + 2; k < VARIABLES; k++) {
    w = with_variable(w, k, (variable(d, k) - variable(e.specific, k) * density(d)) * (1.0 / SCALAR_SIZES[k]));
  }
  return w;
}

// R w
fn from_characteristic(e: Eigensystem, w: State) -> State {
  let scale = 2.0 / (1.0 + e.coupling * e.coupling);
  let compression = scale * (density(w) + e.coupling * energy(w));
  let along = scale * (energy(w) - e.coupling * density(w));
  let carried = to_vec3(momentum(w));
  let rho = compression + carried.x;
  var direction = along * e.normal + carried.y * e.tangent;
  if (DIMENSION == 3) { direction += carried.z * e.binormal; }
  let push = (e.c * e.c) * direction;
  let internal = compression * (e.c * e.c / GAMMA_LESS_ONE);
  var d = conserved(rho, push + rho * e.u, internal + dot(e.u, push) + e.kinetic * rho);
  for (var k = DIMENSION + 2; k < VARIABLES; k++) {
    d = with_variable(d, k, SCALAR_SIZES[k] * variable(w, k) + variable(e.specific, k) * rho);
  }
  return d;
}

// The sum of the squares of the gas's waves, which is the same along any normal, and then each scalar's own.
fn gas_variation(average: State, d: State) -> State {
  let u = velocity(average);
  let slowness_squared = density(average) / max(GAMMA * pressure(average), TINY);
  let compression = GAMMA_LESS_ONE * slowness_squared * (energy(d) - dot(u, momentum(d)) + 0.5 * dot(u, u) * density(d));
  let push = momentum(d) - density(d) * u;
  let entropy = density(d) - compression;
  var result = conserved(compression * compression + entropy * entropy + slowness_squared * dot(push, push), Vector(), 0.0);
  for (var k = DIMENSION + 2; k < VARIABLES; k++) {
    let change = (variable(d, k) - mass_fraction(average, k) * density(d)) * (1.0 / SCALAR_SIZES[k]);
    result = with_variable(result, k, change * change);
  }
  return result;
}

// Every wave is in units of density. A scalar's counts by its range.
fn wave_sizes(average: State) -> State {
  var sizes = conserved(density(average), Vector(density(average)), density(average));
  for (var k = DIMENSION + 2; k < VARIABLES; k++) {
    sizes = with_variable(sizes, k, density(average) * (RANGE_HIGH[k] - RANGE_LOW[k]) / SCALAR_SIZES[k]);
  }
  return sizes;
}
