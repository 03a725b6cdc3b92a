import type { Method } from "../../src/scheme/problem.ts";
import { components } from "../../src/wgsl/state.ts";
import { list, wgsl } from "../../src/wgsl/template.ts";
import { type Kernel, RANGE, stateAccess } from "../lib/bindings.wgsl.ts";

/** Rotates the vector of each state in a dense buffer. `matrices` has a texel for each of a transform's three rows. */
export function rotateKernel(method: Method): Kernel {
  const { variableCount, dimension, library } = method.equations;
  const values = components(variableCount, "s");
  const rotated = (i: number): string =>
    i >= 1 && i <= dimension
      ? `dot(matrices[3u * transform + ${i - 1}u].${"xyz".slice(0, dimension)}, vector)`
      : values[i];
  const code = wgsl`
${stateAccess(method, "load", "dense", "1u")}
${stateAccess(method, "store", "dense", "1u")}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= range.count) { return; }
  let s = load_dense_state(id.x * STATE_TEXELS);
  let vector = momentum(s);
  let transform = transforms[id.x];
  store_dense_state(id.x * STATE_TEXELS, state_of(${list(variableCount, rotated)}));
}`;
  const tables = {
    transforms: { space: "read", type: "array<u32>" },
    matrices: { space: "read", type: "array<vec4f>" },
  } as const;
  return { label: "transform", bindings: { range: RANGE, dense: "both", ...tables }, code, library };
}
