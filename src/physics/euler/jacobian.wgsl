// How first-order fluxes of a gas respond to a small change d of a cell's state: see src/scheme/implicit/blocks.wgsl.

// The viscous parts of the same. Without viscosity they are zero.
// @given fn diffusive_response(s: State, other: State, kind: i32, n: Vector, inverse_distance: f32, d: State) -> State
// @given fn hoop_response(s: State, d: State) -> f32
// Whether the flux damps contacts and shear layers as it does sound, as HLL's and Rusanov's do.
// @given const SMEARS_CONTACTS: bool

// The response must damp each wave at least as the flux does, or a correction would overshoot. So no wave is slower than this
// fraction of the flow's speed, and all are as fast as the fastest where the cells' pressures differ by this fraction.
// @given const MIN_WAVE_SPEED: f32
// @given const RESPONSE_SHOCK: f32
// At a stagnation point neither helps, so every face counts as this much of a shock.
// @given const MIN_RESPONSE_SHOCK: f32

fn pressure_change(s: State, d: State) -> f32 {
  return GAMMA_LESS_ONE * (energy(d) - dot(velocity(s), momentum(d) - (0.5 * density(d)) * velocity(s)));
}

// ρ du
fn push_of(s: State, d: State) -> Vector { return momentum(d) - density(d) * velocity(s); }

// The change of the state in a sound wave of unit density that runs at this velocity through the gas.
fn sound_wave(s: State, way: Vector) -> State {
  return (s + conserved(0.0, density(s) * way, pressure(s) + dot(momentum(s), way))) * (1.0 / density(s));
}

// A⁺ d = R Λ⁺ L d, with λ⁺ = (λ + max(|λ|, floor)) / 2. The slow sound wave also takes `echo` times the fast one back in.
fn outgoing_waves(s: State, n: Vector, floor: f32, echo: f32, d: State) -> State {
  let c = sound_speed(s);
  let speeds = dot(velocity(s), n) + vec3f(-c, 0.0, c);
  let outward = 0.5 * (speeds + max(abs(speeds), vec3f(floor)));
  let compression = pressure_change(s, d);
  let along = c * dot(push_of(s, d), n);
  let slow = (compression - along) * (0.5 / (c * c));
  let fast = (compression + along) * (0.5 / (c * c));
  return outward.y * d + ((outward.x - outward.y) * slow + (speeds.x - outward.x) * echo * fast) * sound_wave(s, -c * n)
    + ((outward.z - outward.y) * fast) * sound_wave(s, c * n);
}

fn speed_floor(s: State, other: State, n: Vector) -> f32 {
  let p = vec2f(pressure(s), pressure(other));
  let shock = select(saturate(abs(p.x - p.y) / (RESPONSE_SHOCK * min(p.x, p.y))), 1.0, SMEARS_CONTACTS);
  let fastest = max(abs(dot(velocity(s), n)) + sound_speed(s), abs(dot(velocity(other), n)) + sound_speed(other));
  return max(MIN_WAVE_SPEED * length(velocity(s)), max(shock, MIN_RESPONSE_SHOCK) * fastest);
}

fn gas_side_response(s: State, other: State, n: Vector, inverse_distance: f32, d: State) -> State {
  return outgoing_waves(s, n, speed_floor(s, other, n), 0.0, d) + diffusive_response(s, other, HOLDS_STATE, n, inverse_distance, d);
}

fn gas_boundary_response(s: State, kind: i32, n: Vector, inverse_distance: f32, d: State) -> State {
  let diffused = diffusive_response(s, s, kind, n, inverse_distance, d);
  if (kind >= SLIP_WALL) {
    // Only the pressure acts, and gas that runs into the wall raises it.
    let speed = sound_speed(s) + abs(dot(velocity(s), n));
    return conserved(0.0, (pressure_change(s, d) + speed * dot(push_of(s, d), n)) * n, 0.0) + diffused;
  }
  // Sound returns so as to keep dp = 0, or dp + ρ u du = 0.
  let mach = min(1.0, abs(normal_mach(s, n)));
  let echo = select(select(0.0, (mach - 1.0) / (mach + 1.0), kind == HOLDS_TOTAL_PRESSURE), -1.0, kind == HOLDS_STATIC_PRESSURE);
  return outgoing_waves(s, n, speed_floor(s, s, n), echo, d) + diffused;
}

fn gas_ring_response(s: State, section: f32, volume: f32, d: State) -> State {
  let push = section * (hoop_response(s, d) * (section / volume) - pressure_change(s, d));
  return conserved(0.0, to_vector(vec3f(0.0, push, 0.0)), 0.0);
}

fn gas_to_waves(s: State, d: State) -> State { return to_characteristic(eigensystem_at(s, to_vector(vec3f(1.0, 0.0, 0.0))), d); }

fn gas_from_waves(s: State, w: State) -> State { return from_characteristic(eigensystem_at(s, to_vector(vec3f(1.0, 0.0, 0.0))), w); }

// The greatest of |dρ|/ρ, |dp|/p and |du|/c.
fn gas_relative_size(s: State, d: State) -> f32 {
  return max(abs(pressure_change(s, d)) / pressure(s), max(abs(density(d)), length(push_of(s, d)) / sound_speed(s)) / density(s));
}

fn no_diffusive_response(s: State, other: State, kind: i32, n: Vector, inverse_distance: f32, d: State) -> State { return State(); }

fn no_hoop_response(s: State, d: State) -> f32 { return 0.0; }
