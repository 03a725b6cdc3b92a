import type { Method } from "../src/discretisation/problem.ts";
import { stateTexels } from "../src/discretisation/record-layout.ts";
import { components } from "../src/wgsl/state.ts";
import { list, packTexel, unroll, wgsl } from "../src/wgsl/template.ts";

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
