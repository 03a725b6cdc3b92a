import { list, texelsFor } from "./template.ts";

/** The shape of the WGSL matrix that holds a state too long for a vector. It adds and scales natively too. */
function matrixShape(variableCount: number): { columns: number; rows: number } {
  const rows = variableCount <= 8 ? 2 : 4;
  return { columns: Math.ceil(variableCount / rows), rows };
}

/** The f32 expression for each variable of a `State`. */
export function components(variableCount: number, state: string): string[] {
  if (variableCount === 1) return [state];
  const { rows } = matrixShape(variableCount);
  return Array.from({ length: variableCount }, (_, i) =>
    variableCount <= 4 ? `${state}[${i}]` : `${state}[${Math.floor(i / rows)}][${i % rows}]`,
  );
}

export const EXPONENT_MASK = 0x7f800000;

/**
 * `State`, for up to 16 variables, and the few functions that depend on how it is held. The .wgsl files build on these,
 * and scripts/wgsl/values.js has their f64 forms.
 */
export function stateDeclarations(variableCount: number, dimension: number): Record<string, string> {
  const { columns, rows } = matrixShape(variableCount);
  const type =
    variableCount === 1 ? "f32" : variableCount <= 4 ? `vec${variableCount}f` : `mat${columns}x${rows}f`;
  const [a, b] = ["a", "b"].map((name) => components(variableCount, name));
  const padded = list(variableCount <= 4 ? variableCount : columns * rows, (i) =>
    i < variableCount ? `v${i}` : "0.0",
  );
  const indexed = (name: string): string =>
    variableCount === 1 ? name : variableCount <= 4 ? `${name}[k]` : `${name}[k / ${rows}][k % ${rows}]`;
  const each = (value: (i: number) => string): string =>
    `{ return state_of(${list(variableCount, value)}); }`;
  const gas = ["rho", ...components(dimension, "m"), "e"];
  return {
    Vector: `alias Vector = vec${dimension}f;`,
    State: `alias State = ${type};`,
    STATE_TEXELS: `const STATE_TEXELS = ${texelsFor(variableCount)}u;`,
    state_of: `fn state_of(${list(variableCount, (i) => `v${i}: f32`)}) -> State { return State(${padded}); }`,
    variable: `fn variable(a: State, k: i32) -> f32 { return ${indexed("a")}; }`,
    with_variable: `fn with_variable(a: State, k: i32, value: f32) -> State { var b = a; ${indexed("b")} = value; return b; }`,
    conserved: `fn conserved(rho: f32, m: Vector, e: f32) -> State ${each((i) => gas[i] ?? "0.0")}`,
    density: `fn density(a: State) -> f32 { return ${a[0]}; }`,
    momentum: `fn momentum(a: State) -> Vector { return Vector(${a.slice(1, dimension + 1).join(", ")}); }`,
    energy: `fn energy(a: State) -> f32 { return ${a[dimension + 1]}; }`,
    times: `fn times(a: State, b: State) -> State ${each((i) => `${a[i]} * ${b[i]}`)}`,
    lesser: `fn lesser(a: State, b: State) -> State ${each((i) => `min(${a[i]}, ${b[i]})`)}`,
    greater: `fn greater(a: State, b: State) -> State ${each((i) => `max(${a[i]}, ${b[i]})`)}`,
    to_vec3: `fn to_vec3(v: Vector) -> vec3f { return vec3f(v${dimension === 2 ? ", 0.0" : ""}); }`,
    to_vector: `fn to_vector(v: vec3f) -> Vector { return v.${"xyz".slice(0, dimension)}; }`,
    // Comparisons with NaN are not reliable, so this looks at the exponent. Fast math, as on Metal, may see through
    // that too and drop the test, so a kernel that depends on it first sets the mask from a buffer.
    is_finite: `var<private> exponent_mask = ${EXPONENT_MASK}u;
fn is_finite(x: f32) -> bool { return (bitcast<u32>(x) & exponent_mask) != exponent_mask; }`,
  };
}

/** What a `State` takes in an array. */
export function stateBytes(variableCount: number): number {
  const { columns, rows } = matrixShape(variableCount);
  return 4 * (variableCount <= 4 ? 2 ** Math.ceil(Math.log2(variableCount)) : columns * rows);
}
