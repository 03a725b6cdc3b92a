// Toro, Spruce and Speares (1994): HLL with the contact and the shear waves restored.
fn hllc_flux(left: State, right: State, n: Vector, pressures: vec2f) -> State {
    return three_wave_flux(left, right, n, einfeldt_speeds(left, right, n));
}

fn three_wave_flux(left: State, right: State, n: Vector, speeds: vec2f) -> State {

  let u = vec2f(dot(velocity(left), n), dot(velocity(right), n));
  let mass = vec2f(density(left), density(right)) * (speeds - u);
  let contact = u.x + (pressure(right) - pressure(left) + mass.y * (u.x - u.y)) / (mass.x - mass.y);
  // The state upwind of the contact, with its outer wave's speed, its normal velocity and its mass flux.
  var s = right;
  var side = vec3f(max(speeds.y, 0.0), u.y, mass.y);
  if (contact >= 0.0) {
    s = left;
    side = vec3f(min(speeds.x, 0.0), u.x, mass.x);
  }
  // F + S (U* − U), with the jump U* − U written out.
  let jump = side.x * (contact - side.y) / select(side.x - contact, 1.0, side.x == 0.0);
  return euler_flux(s, n) + jump * (s + conserved(0.0, side.z * n, pressure(s) + side.z * contact));
}
