import { stateTexels } from "../../src/engine/layout/record-layout.ts";
import { schemeLibrary } from "../../src/scheme/functions.ts";
import type { Method } from "../../src/scheme/problem.ts";
import { hasLocalSteps } from "../../src/scheme/problem.ts";
import { hasSources } from "../../src/scheme/sources/inputs.ts";
import { INTEGRATORS, keepsSum } from "../../src/scheme/time/integrators.ts";
import { float, list, wgsl } from "../../src/wgsl/template.ts";
import { type Kernel, RANGE, stateAccess } from "../lib/bindings.wgsl.ts";
import { CLOCK, CLOCK_TYPES, FLAGS, REPORT } from "../lib/clock.wgsl.ts";
import { lawBindings, viscosityLaw } from "../reconstruct/diffusion.wgsl.ts";

/**
 * A cell's metrics are one texel. An integrator's kept sum, a texel for the diffusive rate and then the sources
 * follow in the same table, since `update` already binds the eight storage buffers that every device allows.
 */
export const metricsTexels = (method: Method): number =>
  1 +
  Number(!!method.equations.viscosity) +
  (Number(keepsSum(method)) + Number(hasSources(method))) * stateTexels(method);

export const diffusiveTexel = (method: Method): number => 1 + Number(keepsSum(method)) * stateTexels(method);

/** Where the sources of `local_index` start. */
export const sourcesAt = (method: Method): string =>
  `(local_index + 1u) * ${metricsTexels(method)}u - STATE_TEXELS`;

const cellMetrics = (method: Method): string => wgsl`
struct Metrics { inverse_volume: f32, cfl_length: f32, mesh_cell: u32, flow_weight: f32, diffusive_rate: f32 }

fn metrics_at(local_index: u32) -> Metrics {
  let texel = load_metrics(local_index * ${metricsTexels(method)}u);
  let rate = ${method.equations.viscosity ? `bitcast<f32>(load_metrics(local_index * ${metricsTexels(method)}u + ${diffusiveTexel(method)}u).x)` : "0.0"};
  return Metrics(bitcast<f32>(texel.x), bitcast<f32>(texel.y), texel.z, bitcast<f32>(texel.w), rate);
}

${viscosityLaw(method)}

fn stable_step(a: State, cell: Metrics) -> f32 {
  return cell.cfl_length / (max_wave_speed(a, cell.flow_weight)${method.equations.viscosity ? " + cell.cfl_length * cell.diffusive_rate * max_diffusivity(a)" : ""});
}`;

/** dU/dt = −(1/V) Σ ∫ F · n + S, for the cell with the metrics `cell` and the first row of outflows `side`. */
function rateOf(method: Method, faceCount: number): string {
  const outflow = (face: number): string =>
    `load_outflows_state(interleaved(side + ${face}u * BLOCK, STATE_TEXELS))`;
  const sources = hasSources(method) ? ` + load_metrics_state(${sourcesAt(method)})` : "";
  return `-cell.inverse_volume * (${list(faceCount, outflow, " + ")})${sources}`;
}

/** Leaves each cell's rate in `sums`, which is a buffer unless it is only stored to, and takes no stage. */
export function residualKernel(method: Method, faceCount: number, sums: "both" | "store" = "both"): Kernel {
  const code = wgsl`
${cellMetrics(method)}
${stateAccess(method, "load", "outflows", "BLOCK")}
${stateAccess(method, "load", "metrics", "1u")}
${stateAccess(method, "store", "sums", "1u")}
// The rates go to a ${sums === "both" ? "buffer" : "table"}.
@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= range.count) { return; }
  let local_index = range.first + id.x;
  let cell = metrics_at(local_index);
  let side = interleaved(id.x, ${faceCount}u);
  store_sums_state(local_index * STATE_TEXELS, ${rateOf(method, faceCount)});
}`;
  const bindings = {
    range: RANGE,
    metrics: "load",
    outflows: "load",
    sums,
    ...lawBindings(method),
  } as const;
  return { label: "residual", bindings, code, library: schemeLibrary(method) };
}

/** Sums what flows out of each cell, and takes one Runge–Kutta stage. */
export function updateKernel(method: Method, faceCount: number, stageIndex: number): Kernel {
  const stages = INTEGRATORS[method.integrator];
  const stage = stages[stageIndex];
  const isLast = stageIndex === stages.length - 1;
  const kept = stage.fromKept
    ? ` + ${float(stage.fromKept)} * load_metrics_state(local_index * ${metricsTexels(method)}u + 1u)`
    : "";

  const code = wgsl`
${CLOCK_TYPES}
${cellMetrics(method)}
${stateAccess(method, "load", "current", "1u")}
${stateAccess(method, "load", "outflows", "BLOCK")}
${stateAccess(method, "load", "sums", "1u")}
${stateAccess(method, "load", "metrics", "1u")}
${stateAccess(method, "store", "sums", "1u")}
${stateAccess(method, "store", "output", "1u")}

@compute @workgroup_size(BLOCK)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) lane: u32) {
  if (is_asleep(workgroup.y)) { return; }
  let item = task_of(workgroup.y) * BLOCK + lane;
  if (item >= range.count) { return; }
  exponent_mask = clock.exponent_mask;
  let local_index = range.first + item;
  let at = local_index * STATE_TEXELS;
  let cell = metrics_at(local_index);
  let state = load_current_state(at);
  let side = interleaved(item, ${faceCount}u);
  let rate = ${rateOf(method, faceCount)};
  let moves = !(equal_states(rate, State()) & all_finite(rate));
  if (moves && activity[local_index / BLOCK] == 0u) { activity[local_index / BLOCK] = 1u; }
  if (clock.is_running == 0u) { return; }
  let sum = ${stageIndex > 0 ? "load_sums_state(at) +" : ""} ${float(stage.accumulate)} * rate;
  let dt = ${hasLocalSteps(method) ? "clock.dt_factor * stable_step(state, cell)" : "clock.dt"};
  let change = dt * (${float(stage.fromSum)} * sum + ${float(stage.fromRate)} * rate${kept});
  var next = state + change;
  if (!is_admissible(next)) {
    // The attempt is lost, but its later stages still need a state that they can work on.
    next = state;
    flags[local_index] = clock.step + 1u;
    atomicMin(&report.failed_cell, cell.mesh_cell);
  }
  store_output_state(at, next);
#if ${!isLast}
  store_sums_state(at, sum);
#elif ${method.isSteady}
  store_sums_state(at, change);
#endif
}`;
  const tables = {
    metrics: "load",
    current: "load",
    outflows: "load",
    sums: "both",
    activity: { space: "read_write", type: "array<u32>" },
    output: "store",
  } as const;
  return {
    label: "update",
    bindings: { range: RANGE, clock: CLOCK, report: REPORT, flags: FLAGS, ...tables, ...lawBindings(method) },
    code,
    library: schemeLibrary(method),
  };
}

/** Keeps the sum of rates for the later stages of the step. */
export function keepKernel(method: Method): Kernel {
  const code = wgsl`
${stateAccess(method, "load", "sums", "1u")}
${stateAccess(method, "store", "metrics", "1u")}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= range.count) { return; }
  let local_index = range.first + id.x;
  store_metrics_state(local_index * ${metricsTexels(method)}u + 1u, load_sums_state(local_index * STATE_TEXELS));
}`;
  return {
    label: "update",
    bindings: { range: RANGE, sums: "both", metrics: "store" },
    code,
    library: method.equations.library,
  };
}

/**
 * Accepts an attempt in which no cell failed, and finds the next step's limit. A preview finds the limit alone,
 * while other ranks' cells may yet fail the attempt. It is the same kernel, so that the limit has the same bits.
 */
export function commitKernel(method: Method): Kernel {
  const code = wgsl`
${CLOCK_TYPES}
${cellMetrics(method)}
${stateAccess(method, "load", "result", "1u")}
${stateAccess(method, "store", "current", "1u")}

// Nothing writes failed_cell meanwhile, and on Direct3D an atomic load is a contended write.
struct SettledReport { failed_cell: u32, limit: atomic<u32> }

// The bits of the workgroup's least limit.
var<workgroup> least: atomic<u32>;

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
  if (lane == 0u) { atomicStore(&least, NONE); }
  workgroupBarrier();
  if (id.x < range.count && clock.is_running == 1u && report.failed_cell == NONE) {
    let local_index = range.first + id.x;
    let state = load_result_state(local_index * STATE_TEXELS);
    if (is_preview == 0u) { store_current_state(local_index * STATE_TEXELS, state); }
    atomicMin(&least, bitcast<u32>(stable_step(state, metrics_at(local_index))));
  }
  workgroupBarrier();
  if (lane == 0u) { atomicMin(&report.limit, atomicLoad(&least)); }
}`;
  const report = { space: "read_write", type: "SettledReport" } as const;
  const tables = { metrics: "load", result: "load", current: "store" } as const;
  const is_preview = { space: "uniform", type: "u32" } as const;
  return {
    label: "commit",
    bindings: { range: RANGE, clock: CLOCK, report, is_preview, ...tables, ...lawBindings(method) },
    code,
    library: schemeLibrary(method),
  };
}
