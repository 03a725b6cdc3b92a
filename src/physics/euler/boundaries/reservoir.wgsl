// Keeps the speed finite where a direction that changes with time has come to graze the face.
const MIN_INLET_COSINE = 1e-3;

// Gas at rest expands without loss to the face, where its speed is V = Vₘₐₓ sin θ and its speed of sound c₀ cos θ.
// The wave that leaves the mesh brings R = uₙ + 2c/(γ − 1), in which c is that of the inner gas at the face's pressure,
// since the two gases may differ in entropy. So K cos θ − A sin θ = R, where K is that term at the reservoir's pressure
// and A the part of Vₘₐₓ along the normal. With R > K, gas flows back at that pressure.
fn reservoir_state(inner: State, average: State, n: Vector, values: Inputs, shift: f32) -> State {
  let rest_density = values[0];
  let rest_pressure = values[1];
  if (!(rest_density > 0.0 && rest_pressure > 0.0)) { return State(); }
  let u = dot(velocity(inner), n);
  let c = sound_speed(inner);
  if (u >= c) { return inner; }
  let factor = 2.0 / GAMMA_LESS_ONE;
  let compression = log(rest_pressure / pressure(inner)) / GAMMA;
  let heating = expm1(compression / factor);
  let k = factor * c * (1.0 + heating);
  let r = u + factor * c;
  // K − R, without the cancellation.
  let lack = factor * c * heating - u;
  if (lack <= 0.0) {
    return from_primitive(density(inner) * exp(compression), velocity(inner) - (lack + u) * n, rest_pressure);
  }
  // A direction of zero stands for the inward normal.
  let given = vector_at(values, 2);
  let way = select(-n, given, dot(given, given) > 0.0);
  let direction = way / length(way);
  let max_speed = sqrt(factor * GAMMA * rest_pressure / rest_density);
  let a = max_speed * max(-dot(direction, n), MIN_INLET_COSINE);
  let unchoked = lack * (k + r) / max(k * sqrt(max(a * a + lack * (k + r), 0.0)) + a * r, TINY);
  let choked = sqrt(1.0 / (1.0 + factor));
  let sine = select(choked, min(unchoked, choked), unchoked > 0.0);
  let cooling = 1.0 - sine * sine;
  let expansion = exp(0.5 * factor * log1p(-sine * sine));
  return from_primitive(rest_density * expansion, max_speed * sine * direction, rest_pressure * expansion * cooling);
}
