import type { Method } from "../../src/scheme/problem.ts";
import { wgsl } from "../../src/wgsl/template.ts";
import { type Kernel, RANGE, stateAccess } from "../lib/bindings.wgsl.ts";

/** Averages the pressure over the Gauss points of chosen sides, whose states a gather has put in rows. */
export function sidePressuresKernel(method: Method, pointsPerSide: number): Kernel {
  const code = wgsl`
fn load_values(i: u32) -> vec4u { return values[i]; }
${stateAccess(method, "load", "values", "1u")}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= range.count) { return; }
  let first = id.x * ${pointsPerSide}u;
  // Differences from one point keep a uniform pressure exact, though the weights in f32 do not sum to one.
  let base = pressure(load_values_state(first * STATE_TEXELS));
  var excess = 0.0;
  for (var point = first + 1u; point < first + ${pointsPerSide}u; point++) {
    if (weights[point] != 0.0) { excess += weights[point] * (pressure(load_values_state(point * STATE_TEXELS)) - base); }
  }
  means[id.x] = base + excess;
}`;
  return {
    label: "side pressures",
    bindings: {
      range: RANGE,
      values: { space: "read", type: "array<vec4u>" },
      weights: { space: "read", type: "array<f32>" },
      means: { space: "read_write", type: "array<f32>" },
    },
    code,
    library: method.equations.library,
  };
}
