// A characteristic boundary with transverse terms, in the manner of NSCBC.
//
// A boundary that holds the pressure, or the incoming Riemann invariant, to a fixed value sends back whatever an eddy would
// have changed of it. An eddy is steady in the frame of the mean flow, so there the equations of mass and normal momentum
// give its derivatives across the face from those along it, and with them that change. Only what departs from the change's
// running mean is added up, so a steady flow gets no shift.

// Otherwise it holds the incoming invariant.
// @given const HOLDS_PRESSURE: bool

// The running means relax at this rate, over the time that the flow takes to travel the face's `length_scale`.
const MEAN_RELAXATION = 0.25;
// The running mean of the change, over that rate, is the velocity that an eddy would need to have. Past the stream's own
// it is no eddy but a lasting divergence, as in a nozzle, and the means relax this many times as fast.
const DIVERGENT_RELAXATION = 8.0;
// They also relax in still gas, as if that moved at this Mach number.
const MIN_RELAXING_MACH = 0.02;
// An outlet returns to its pressure at this rate, over the time that sound takes to cross the domain.
const PRESSURE_RELAXATION = 2.0;
// The shift sets in fully where this fraction of the mean flow points out of the boundary.
const FULLY_LEAVING = 0.2;
// A floor for 1 − Mach² of an eddy's own normal velocity.
const MIN_SUBSONIC = 0.2;

struct FaceFlow {
  states: array<State, POINTS>,
  average: State,
  // Summed over the points with these, a value gives its mean and its gradient along the face.
  weights: array<f32, POINTS>,
  gradient_weights: array<Vector, POINTS>,
  normal: Vector,
  // From the cell's centre to the face's.
  offset: Vector,
  // That of the longest disturbance that can pass: twice the boundary's width, and at most the domain's.
  length_scale: f32,
}

// The boundary state of a face is two vectors, which are zero until it is first seen. `mean` holds the mean velocity, and
// then 1. `wave` holds the incoming wave as a velocity, and the mean of its change; then for an outlet the eddies' dip in
// pressure and the mean of its change, and for a far field what relaxation has taken of a brief wave.
struct BoundaryRates { mean: vec4f, wave: vec4f, mean_rate: vec4f, wave_rate: vec4f, shift: f32 }

fn non_reflecting_rates(face: FaceFlow, past_mean: vec4f, past_wave: vec4f) -> BoundaryRates {
  let n = face.normal;
  var rho = 0.0;
  var u = velocity(face.average);
  var p = pressure(face.average);
  var tangential_divergence = 0.0;
  var grad_p = Vector();
  var grad_u = Vector();
  for (var q = 0; q < POINTS; q++) {
    let du = velocity(face.states[q]) - velocity(face.average);
    let dp = pressure(face.states[q]) - pressure(face.average);
    rho += face.weights[q] * density(face.states[q]);
    u += face.weights[q] * du;
    p += face.weights[q] * dp;
    // A fused multiply and add may round the same state in two ways.
    if (!equal_states(face.states[q], face.average)) {
      tangential_divergence += dot(face.gradient_weights[q], du);
      grad_p += face.gradient_weights[q] * dp;
      grad_u += face.gradient_weights[q] * dot(du, n);
    }
  }
  let c = sqrt(max(GAMMA * p / rho, TINY));
  let is_new = past_mean.w == 0.0;
  let mean = select(to_vector(past_mean.xyz), u, is_new);
  let eddy = u - mean;
  let across = dot(eddy, n);
  let leaving = dot(mean, n);
  let dilatation = tangential_divergence + dot(eddy, grad_p) / (rho * c * c);
  let dp_dn = rho * (across * dilatation - dot(eddy, grad_u)) / max(MIN_SUBSONIC, 1.0 - across * across / (c * c));
  let du_dn = -dilatation - across * dp_dn / (rho * c * c);
  let weight = saturate(leaving / (FULLY_LEAVING * length(mean) + TINY));
  let dp_dt = -weight * (leaving * dp_dn + dot(mean, grad_p));
  let du_dt = -weight * (leaving * du_dn + dot(mean, grad_u));
  let speed = max(length(mean), length(u)) + MIN_RELAXING_MACH * c;
  let slow_rate = MEAN_RELAXATION * speed / face.length_scale;
  let rate = slow_rate + DIVERGENT_RELAXATION * max(0.0, abs(past_wave.y) / speed - slow_rate);
  let means = vec4f(to_vec3(mean), 1.0);
  let mean_rate = vec4f(to_vec3(rate * eddy), 0.0);
  var change = du_dt - dp_dt / (rho * c);
  if (!HOLDS_PRESSURE) {
    let wave = select(past_wave, vec4f(0.0, change, 0.0, 0.0), is_new);
    let excess = change - wave.y;
    let wave_rate = vec4f(excess - rate * wave.x, rate * excess, rate * (2.0 * wave.x - wave.z), 0.0);
    return BoundaryRates(means, wave, mean_rate, wave_rate, wave.x + wave.z);
  }
  // An outlet takes its velocity from the cell's centre, and the flux reads the gap to the face's as a wave.
  let relaxation = PRESSURE_RELAXATION * c;
  change += relaxation * weight * (dot(face.offset, n) * du_dn + dot(face.offset, grad_u));
  let own_velocity = dot(velocity(face.average), n);
  let wave = select(past_wave, vec4f(own_velocity, change, 0.0, dp_dt), is_new);
  let shift = rho * c * (own_velocity - wave.x);
  let excess = vec2f(change, dp_dt) - wave.yw;
  let wave_rate = vec4f(
    excess.x + relaxation * (shift - wave.z) / (rho * c), rate * excess.x, excess.y - rate * wave.z, rate * excess.y,
  );
  return BoundaryRates(means, wave, mean_rate, wave_rate, shift);
}
