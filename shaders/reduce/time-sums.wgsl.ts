import type { Method } from "../../src/scheme/problem.ts";
import { components } from "../../src/wgsl/state.ts";
import { list, wgsl } from "../../src/wgsl/template.ts";
import { type Kernel, RANGE, stateAccess } from "../lib/bindings.wgsl.ts";
import { CLOCK, CLOCK_TYPES } from "../lib/clock.wgsl.ts";

/** Adds an attempt in which no cell failed to the time sums, by Kahan's method: f32 alone would drift in long runs. */
export function timeSumsKernel(method: Method): Kernel {
  const { variableCount, library } = method.equations;
  const hidden = (i: number): string =>
    `bitcast<f32>(bitcast<u32>(${components(variableCount, "s")[i]}) ^ bitcast<u32>(range.zero))`;
  const code = wgsl`
${CLOCK_TYPES}
${stateAccess(method, "load", "current", "1u")}
${stateAccess(method, "load", "result", "1u")}
${stateAccess(method, "load", "sums", "1u")}
${stateAccess(method, "store", "sums", "1u")}

// Fast math would cancel the rounding error away, but cannot see through this.
fn rounded(s: State) -> State { return state_of(${list(variableCount, hidden)}); }

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= range.count || clock.is_running == 0u || failed_cell != NONE) { return; }
  let at = (range.first + id.x) * STATE_TEXELS;
  let ends = primitives(load_current_state(at)) + primitives(load_result_state(at));
  let before = load_sums_state(2u * at);
  let added = rounded(load_sums_state(2u * at + STATE_TEXELS) + (0.5 * clock.dt) * ends);
  let after = rounded(before + added);
  store_sums_state(2u * at, after);
  store_sums_state(2u * at + STATE_TEXELS, added - rounded(after - before));
}`;
  const failed_cell = { space: "read", type: "u32" } as const;
  return {
    label: "averages",
    bindings: { range: RANGE, clock: CLOCK, failed_cell, current: "load", result: "load", sums: "both" },
    code,
    library,
  };
}
