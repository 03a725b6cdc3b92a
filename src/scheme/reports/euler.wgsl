// What expressions of a gas's state may use of its gradient.

// ∇ × u, which is its size in 3D, and ∇ · u. The slopes are those of the conserved variables along each axis. Round an axis of
// symmetry the divergence gains v/r.
fn gas_derivatives(s: State, slopes: array<State, 3>, inverse_radius: f32) -> vec2f {
  let u = velocity(s);
  let along_x = to_vec3((momentum(slopes[0]) - density(slopes[0]) * u) * (1.0 / density(s)));
  let along_y = to_vec3((momentum(slopes[1]) - density(slopes[1]) * u) * (1.0 / density(s)));
  let along_z = to_vec3((momentum(slopes[2]) - density(slopes[2]) * u) * (1.0 / density(s)));
  let curl = vec3f(along_y.z - along_z.y, along_z.x - along_x.z, along_x.y - along_y.x);
  return vec2f(select(length(curl), curl.z, DIMENSION == 2), along_x.x + along_y.y + along_z.z + u[1] * inverse_radius);
}
