// A cell stands for the ring that it sweeps round the x axis. The pressure on its plane section pushes it outward, and its
// own flux through its faces sums to that of the section. The two pressures cancel but for the excess of the section's mean
// over the pressure of the average state. So gas at rest, or in uniform axial flow, gains exactly nothing.

// One face value's part in that excess. Beyond its linear part, the pressure's change is −(γ − 1) ρ |Δu|² / 2.
fn pressure_excess(average: State, value: State, linear_weight: f32, quadratic_weight: f32) -> f32 {
  let u = velocity(average);
  let d = value - average;
  let change = energy(d) - dot(u, momentum(d)) + 0.5 * dot(u, u) * density(d);
  let push = momentum(d) - density(d) * u;
  return GAMMA_LESS_ONE * (linear_weight * change - 0.5 * quadratic_weight * dot(push, push) / density(value));
}

fn axisymmetric_source(average: State, excess: f32, inverse_radius: f32) -> State {
  let v = velocity(average).y;
  return inverse_radius * (conserved(0.0, to_vector(vec3f(0.0, excess, 0.0)), -v * pressure(average)) - v * average);
}
