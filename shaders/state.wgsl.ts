import { float, list, packTexel, texelsFor, unroll, wgsl } from "../src/common/wgsl.ts";
import { type Problem, variableCount } from "../src/discretisation/problem.ts";

/** What the kernels are specialised to. */
export type Physics = Pick<Problem, "equations" | "scheme" | "steady" | "integrator"> & {
  mesh: Pick<Problem["mesh"], "dimension">;
  patches: Problem["patches"];
};

export const stateTexels = (physics: Physics): number => texelsFor(variableCount(physics));

/** The f32 expression for each variable of a `State`. */
export function components(physics: Physics, state: string): string[] {
  const count = variableCount(physics);
  if (count === 1) return [state];
  return Array.from({ length: count }, (_, i) =>
    count === 4 ? `${state}[${i}]` : `${state}[${i >> 1}][${i & 1}]`,
  );
}

/** `load_NAME_state` or `store_NAME_state`, for a state whose texels lie `stride` apart. */
export function stateAccess(
  physics: Physics,
  access: "load" | "store",
  table: string,
  stride: string,
): string {
  const texels = stateTexels(physics);
  return wgsl`
#if ${access === "load"}
fn load_${table}_state(at: u32) -> State {
  ${unroll(texels, (t) => `let texel${t} = bitcast<vec4f>(load_${table}(at + ${t}u * ${stride}));`)}
  return state_of(${list(variableCount(physics), (i) => `texel${i >> 2}[${i & 3}]`)});
}
#else
fn store_${table}_state(at: u32, s: State) {
  ${unroll(texels, (t) => `store_${table}(at + ${t}u * ${stride}, ${packTexel(components(physics, "s"), t)});`)}
}
#endif`;
}

/** `State` adds, subtracts and scales natively; five variables borrow a matrix type for that. */
export function stateType(physics: Physics): string {
  const count = variableCount(physics);
  const { dimension } = physics.mesh;
  const [a, b] = ["a", "b"].map((name) => components(physics, name));
  const eachVariable = (value: (i: number) => string): string => `return state_of(${list(count, value)});`;
  return wgsl`
alias Vector = vec${dimension}f;
alias State = ${{ 1: "f32", 4: "vec4f", 5: "mat3x2f" }[count]};
const STATE_TEXELS = ${stateTexels(physics)}u;

fn state_of(${list(count, (i) => `v${i}: f32`)}) -> State {
  return State(${list(count, (i) => `v${i}`)}${count === 5 ? ", 0.0" : ""});
}
fn times(a: State, b: State) -> State { ${eachVariable((i) => `${a[i]} * ${b[i]}`)} }
fn lesser(a: State, b: State) -> State { ${eachVariable((i) => `min(${a[i]}, ${b[i]})`)} }
fn greater(a: State, b: State) -> State { ${eachVariable((i) => `max(${a[i]}, ${b[i]})`)} }
fn least_of(a: State) -> f32 { return ${a.reduce((least, x) => `min(${least}, ${x})`)}; }
fn greatest_of(a: State) -> f32 { return ${a.reduce((most, x) => `max(${most}, ${x})`)}; }
fn equal_states(a: State, b: State) -> bool { return ${list(count, (i) => `(${a[i]} == ${b[i]})`, " & ")}; }

// Comparisons with NaN are not reliable, so look at the exponent.
fn is_finite(x: f32) -> bool { return (bitcast<u32>(x) & 0x7f800000u) != 0x7f800000u; }
fn all_finite(a: State) -> bool { return ${list(count, (i) => `is_finite(${a[i]})`, " & ")}; }

#if ${physics.equations.type === "euler"}
const GAMMA = ${float(physics.equations.type === "euler" ? physics.equations.gamma : 0)};

fn conserved(rho: f32, m: Vector, e: f32) -> State { return state_of(rho, ${list(dimension, (i) => `m[${i}]`)}, e); }
fn density(a: State) -> f32 { return ${a[0]}; }
fn momentum(a: State) -> Vector { return Vector(${a.slice(1, -1).join(", ")}); }
fn energy(a: State) -> f32 { return ${a.at(-1)}; }
fn velocity(a: State) -> Vector { return momentum(a) * (1.0 / density(a)); }
fn pressure(a: State) -> f32 { return (GAMMA - 1.0) * (energy(a) - 0.5 * dot(momentum(a), velocity(a))); }
fn sound_speed(a: State) -> f32 { return sqrt(max(GAMMA * pressure(a) * (1.0 / density(a)), 1e-30)); }

fn from_primitive(rho: f32, u: Vector, p: f32) -> State {
  return conserved(rho, rho * u, p / (GAMMA - 1.0) + 0.5 * rho * dot(u, u));
}

// A pressure within rounding of the energy might come out negative in another kernel, or on the host.
fn is_admissible(a: State) -> bool {
  return all_finite(a) && density(a) > 1e-25 && pressure(a) > (GAMMA - 1.0) * 4e-7 * abs(energy(a));
}

// The largest stable step, given the cell's reach.
fn stable_step(a: State, reach: f32) -> f32 { return reach / (length(velocity(a)) + sound_speed(a)); }
#else
fn is_admissible(a: State) -> bool { return all_finite(a); }
fn stable_step(a: State, reach: f32) -> f32 { return reach; }
#endif`;
}
