import { wgsl } from "../src/common/wgsl.ts";
import { components, type Physics } from "./state.wgsl.ts";

export function isCharacteristic({ equations, scheme }: Physics): boolean {
  return equations.type === "euler" && scheme.variables === "characteristic" && scheme.type !== "linear";
}

/** `to_fields` and `from_fields` take differences of states to the fields that choose stencils, and back. */
export function waves(physics: Physics): string {
  const is3d = physics.mesh.dimension === 3;
  const [slow, entropy, fast, shear, secondShear] = components(physics, "fields");
  return wgsl`
#if ${isCharacteristic(physics)}
struct Waves {
  u: Vector,
  kinetic: f32,
  c: f32,
  // (γ − 1) / c²
  stiffness: f32,
  // The normal and tangents, divided by c.
  normal: Vector,
  tangent: Vector,
  second_tangent: Vector,
}

fn waves_at(mean: State, n: Vector) -> Waves {
  let u = velocity(mean);
  let c = sound_speed(mean);
  let slowness = 1.0 / c;
#if ${is3d}
  // The frame of Duff et al. (2017), switching away from the axes, where rounding would decide.
  let side = select(1.0, -1.0, n.z < -0.3);
  let a = -1.0 / (side + n.z);
  let tangent = Vector(1.0 + side * n.x * n.x * a, side * n.x * n.y * a, -side * n.x);
  let second_tangent = Vector(n.x * n.y * a, side + n.y * n.y * a, -n.y);
#else
  let tangent = Vector(-n.y, n.x);
  let second_tangent = Vector();
#endif
  let stiffness = (GAMMA - 1.0) * slowness * slowness;
  return Waves(u, 0.5 * dot(u, u), c, stiffness, slowness * n, slowness * tangent, slowness * second_tangent);
}

// The slow acoustic, entropy, fast acoustic and shear waves, all in units of density.
fn to_fields(w: Waves, d: State) -> State {
  let compression = w.stiffness * (energy(d) - dot(w.u, momentum(d)) + w.kinetic * density(d));
  let push = momentum(d) - density(d) * w.u;
  let along = dot(w.normal, push);
  return state_of(
    0.5 * (compression - along), density(d) - compression, 0.5 * (compression + along), dot(w.tangent, push),
    ${is3d ? "dot(w.second_tangent, push)" : ""}
  );
}

fn from_fields(w: Waves, fields: State) -> State {
  let compression = ${slow} + ${fast};
  let rho = compression + ${entropy};
  let push = (w.c * w.c) * ((${fast} - ${slow}) * w.normal + ${shear} * w.tangent
    ${is3d ? `+ ${secondShear} * w.second_tangent` : ""});
  let internal = compression * (w.c * w.c / (GAMMA - 1.0));
  return conserved(rho, push + rho * w.u, internal + dot(w.u, push) + w.kinetic * rho);
}
#else
alias Waves = f32;
fn to_fields(w: Waves, d: State) -> State { return d; }
fn from_fields(w: Waves, fields: State) -> State { return fields; }
#endif`;
}
