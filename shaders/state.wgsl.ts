import { list, packTexel, unroll, wgsl } from "../src/common/wgsl.ts";
import type { Method } from "../src/discretisation/problem.ts";
import { stateTexels } from "../src/discretisation/record-layout.ts";
import { components, stateAlias } from "../src/physics/state-code.ts";

export const EXPONENT_MASK = 0x7f800000;

/** `load_NAME_state` or `store_NAME_state`, for a state whose texels lie `stride` apart. */
export function stateAccess(method: Method, access: "load" | "store", table: string, stride: string): string {
  const texels = stateTexels(method);
  return wgsl`
#if ${access === "load"}
fn load_${table}_state(at: u32) -> State {
  ${unroll(texels, (t) => `let texel${t} = bitcast<vec4f>(load_${table}(at + ${t}u * ${stride}));`)}
  return state_of(${list(method.equations.width, (i) => `texel${i >> 2}[${i & 3}]`)});
}
#else
fn store_${table}_state(at: u32, s: State) {
  ${unroll(texels, (t) => `store_${table}(at + ${t}u * ${stride}, ${packTexel(components(method.equations.width, "s"), t)});`)}
}
#endif`;
}

/** `State` and its arithmetic, and the equations' own functions of it. */
export function stateType(method: Method): string {
  const { width: count, dimension, wgsl: code } = method.equations;
  const [a, b, size] = ["a", "b", "size"].map((name) => components(count, name));
  const eachVariable = (value: (i: number) => string): string => `return state_of(${list(count, value)});`;
  return wgsl`
alias Vector = vec${dimension}f;
${stateAlias(count)}
const STATE_TEXELS = ${stateTexels(method)}u;

fn times(a: State, b: State) -> State { ${eachVariable((i) => `${a[i]} * ${b[i]}`)} }
fn squared(a: State) -> State { return times(a, a); }
fn lesser(a: State, b: State) -> State { ${eachVariable((i) => `min(${a[i]}, ${b[i]})`)} }
fn greater(a: State, b: State) -> State { ${eachVariable((i) => `max(${a[i]}, ${b[i]})`)} }
fn least_of(a: State) -> f32 { return ${a.reduce((least, x) => `min(${least}, ${x})`)}; }
fn greatest_of(a: State) -> f32 { return ${a.reduce((most, x) => `max(${most}, ${x})`)}; }
fn equal_states(a: State, b: State) -> bool { return ${list(count, (i) => `(${a[i]} == ${b[i]})`, " & ")}; }

// Comparisons with NaN are not reliable, so look at the exponent. Fast math, as on Metal, may see through
// that too and drop the test, so a kernel that depends on it first sets the mask from a buffer.
var<private> exponent_mask = ${EXPONENT_MASK}u;
fn is_finite(x: f32) -> bool { return (bitcast<u32>(x) & exponent_mask) != exponent_mask; }
fn all_finite(a: State) -> bool { return ${list(count, (i) => `is_finite(${a[i]})`, " & ")}; }

// Whether two states differ by no more than this many of f32's steps, at the sizes of the second's variables.
fn is_within(steps: f32, a: State, b: State) -> bool {
  let size = (steps * 0x1p-23f) * sizes(b);
  return ${list(count, (i) => `(abs(${a[i]} - ${b[i]}) <= ${size[i]})`, " & ")};
}

// The host rounds a cell's state and a kernel a boundary's, so the same state may differ in its last few bits.
fn nearly_equal(a: State, b: State) -> bool { return all_finite(a) & is_within(4.0, a, b); }

${code.state}`;
}
