import { float, list, wgsl } from "../src/common/wgsl.ts";
import { INTEGRATORS } from "../src/discretisation/integrators.ts";
import type { Method } from "../src/discretisation/problem.ts";
import { type Kernel, RANGE } from "./bindings.wgsl.ts";
import { CLOCK, CLOCK_TYPES, MARKS, REPORT } from "./clock.wgsl.ts";
import { stateAccess, stateType } from "./state.wgsl.ts";

const CELL_METRICS = /* wgsl */ `
struct Metrics { inverse_volume: f32, reach: f32, mesh_cell: u32 }

fn metrics_at(place: u32) -> Metrics {
  let texel = load_metrics(place);
  return Metrics(bitcast<f32>(texel.x), bitcast<f32>(texel.y), texel.z);
}`;

/** Sums what flows out of each cell, and takes one Runge–Kutta stage. */
export function updateKernel(method: Method, faceCount: number, stageIndex: number): Kernel {
  const stages = INTEGRATORS[method.integrator];
  const stage = stages[stageIndex];
  const isLast = stageIndex === stages.length - 1;
  const outflow = (face: number): string =>
    `load_outflows_state(interleaved(side + ${face}u * BLOCK, STATE_TEXELS))`;
  const code = wgsl`
${CLOCK_TYPES}
${CELL_METRICS}
${stateType(method)}
${stateAccess(method, "load", "current", "1u")}
${stateAccess(method, "load", "outflows", "BLOCK")}
${stateAccess(method, "load", "sums", "1u")}
${stateAccess(method, "store", "next_sums", "1u")}
${stateAccess(method, "store", "output", "1u")}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= range.count || clock.is_running == 0u) { return; }
  let place = range.first + id.x;
  let at = place * STATE_TEXELS;
  let cell = metrics_at(place);
  let state = load_current_state(at);
  let side = interleaved(id.x, ${faceCount}u);
  let rate = -cell.inverse_volume * (${list(faceCount, outflow, " + ")});
  let sum = ${stageIndex > 0 ? "load_sums_state(at) +" : ""} ${float(stage.accumulate)} * rate;
  let dt = ${method.steady ? "clock.caution * stable_step(state, cell.reach)" : "clock.dt"};
  let change = dt * (${float(stage.fromSum)} * sum + ${float(stage.fromRate)} * rate);
  var next = state + change;
  if (!is_admissible(next)) {
    // The attempt is lost, but its later stages still need a state that they can work on.
    next = state;
    marks[place] = clock.step + 1u;
    atomicMin(&report.failed_cell, cell.mesh_cell);
  }
  store_output_state(at, next);
#if ${!isLast}
  store_next_sums_state(at, sum);
#elif ${method.steady}
  store_next_sums_state(at, change);
#endif
}`;
  const tables = {
    metrics: "load",
    current: "load",
    outflows: "load",
    sums: "load",
    next_sums: "store",
    output: "store",
  } as const;
  return {
    label: "update",
    bindings: { range: RANGE, clock: CLOCK, report: REPORT, marks: MARKS, ...tables },
    code,
  };
}

/** Accepts an attempt in which no cell failed, and finds the next step's limit. */
export function commitKernel(method: Method): Kernel {
  const code = wgsl`
${CLOCK_TYPES}
${CELL_METRICS}
${stateType(method)}
${stateAccess(method, "load", "result", "1u")}
${stateAccess(method, "store", "current", "1u")}

// Nothing writes failed_cell meanwhile, and on Direct3D an atomic load is a contended write.
struct SettledReport { failed_cell: u32, limit: atomic<u32> }

// The complement of the least limit's bits, since workgroup memory starts at zero.
var<workgroup> complement: atomic<u32>;

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
  if (id.x < range.count && clock.is_running == 1u && report.failed_cell == NONE) {
    let place = range.first + id.x;
    let state = load_result_state(place * STATE_TEXELS);
    store_current_state(place * STATE_TEXELS, state);
    atomicMax(&complement, ~bitcast<u32>(stable_step(state, metrics_at(place).reach)));
  }
  workgroupBarrier();
  if (lane == 0u) { atomicMin(&report.limit, ~atomicLoad(&complement)); }
}`;
  const report = { space: "read_write", type: "SettledReport" } as const;
  const tables = { metrics: "load", result: "load", current: "store" } as const;
  return { label: "commit", bindings: { range: RANGE, clock: CLOCK, report, ...tables }, code };
}
