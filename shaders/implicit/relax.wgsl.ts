import { NEXT, PREVIOUS } from "../../src/engine/implicit/system.ts";
import { stateTexels } from "../../src/engine/layout/record-layout.ts";
import { implicitLibrary } from "../../src/scheme/implicit/library.ts";
import type { Method } from "../../src/scheme/problem.ts";
import { INTEGRATORS } from "../../src/scheme/time/integrators.ts";
import { float, list, repeat, texelsFor, unroll, Words, wgsl } from "../../src/wgsl/template.ts";
import { type Kernel, RANGE, stateAccess } from "../lib/bindings.wgsl.ts";
import { CLOCK, CLOCK_TYPES, FLAGS, REPORT } from "../lib/clock.wgsl.ts";
import { lawBindings, viscosityLaw } from "../reconstruct/diffusion.wgsl.ts";
import { metricsTexels } from "../update/update.wgsl.ts";

/** A `Coupling` is its link, its area, its normal and, with viscosity, its inverse distance. */
export const couplingTexels = ({ equations }: Method): number =>
  texelsFor(2 + equations.dimension + Number(!!equations.viscosity));

/** A `Row` is a texel with its local index, volume, surface and section, and then its couplings. */
export const rowTexels = (method: Method, faceCount: number): number =>
  1 + faceCount * couplingTexels(method);

export const inverseTexels = (method: Method): number => method.equations.variableCount * stateTexels(method);

/**
 * One invocation takes one line. The rows of a workgroup's lines lie BLOCK apart, so that it reads neighbouring words.
 * `lines` has each one's first row and its length.
 */
function lineAccess(method: Method, faceCount: number): string {
  const { dimension, viscosity } = method.equations;
  const words = new Words("word", (texel) => `load_rows(at + ${texel}u * BLOCK)`);
  return wgsl`
${viscosityLaw(method)}
${stateAccess(method, "load", "current", "1u")}
${stateAccess(method, "load", "rates", "1u")}
${stateAccess(method, "store", "corrections", "1u")}

struct Row { local_index: u32, volume: f32, surface: f32, section: f32 }
struct Coupling { link: i32, area: f32, n: Vector, inverse_distance: f32 }

fn row_at(row: u32) -> Row {
  let texel = load_rows(interleaved(row, ${rowTexels(method, faceCount)}u));
  return Row(texel.x, bitcast<f32>(texel.y), bitcast<f32>(texel.z), bitcast<f32>(texel.w));
}

fn coupling_at(row: u32, face: u32) -> Coupling {
  let at = interleaved(row, ${rowTexels(method, faceCount)}u) + (1u + face * ${couplingTexels(method)}u) * BLOCK;
  ${words.declare(0, 4 * couplingTexels(method))}
  let n = Vector(${list(dimension, (axis) => words.float(2 + axis))});
  return Coupling(bitcast<i32>(${words.word(0)}), ${words.float(1)}, n, ${viscosity ? words.float(2 + dimension) : "0.0"});
}

fn column_at(row: u32, k: u32) -> u32 { return interleaved(row, ${inverseTexels(method)}u) + k * STATE_TEXELS * BLOCK; }`;
}

const LINE_TABLES = {
  range: RANGE,
  lines: "load",
  rows: "load",
  current: "load",
  rates: "load",
  corrections: "both",
} as const;

/** Inverts the diagonal blocks along each line. */
export function factorKernel(method: Method, faceCount: number): Kernel {
  const addSide = wgsl`
    let side = coupling_at(row, face);
    if (side.link < 0) {
      block = with_boundary(block, waves, s, -1 - side.link, side.n, side.area, side.inverse_distance);
    } else {
      let other = load_current_state(u32(side.link) * STATE_TEXELS);
      block = with_side(block, waves, s, other, side.n, side.area, side.inverse_distance);
    }`;
  const invert = wgsl`
  let row = line.x + place * BLOCK;
  let cell = row_at(row);
  let at = cell.local_index * STATE_TEXELS;
  let s = load_current_state(at);
  let waves = unit_waves(s);
  var block = own_block(waves, s, load_rates_state(at), cell.volume, cell.surface, cell.section);
  ${repeat("face", "0u", `${faceCount}u`, "1u", addSide)}
  if (place > 0u) {
    let side = coupling_at(row, ${PREVIOUS}u);
    block = with_previous(block, waves, s, previous, inverse, side.n, side.area, side.inverse_distance);
  }
  inverse = inverted(block, waves, s);
  previous = s;
  ${unroll(method.equations.variableCount, (k) => `store_inverses_state(column_at(row, ${k}u), inverse[${k}]);`)}`;
  const code = wgsl`
${lineAccess(method, faceCount)}
${stateAccess(method, "store", "inverses", "BLOCK")}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= range.count) { return; }
  let line = load_lines(id.x);
  var inverse = Block();
  var previous = State();
  ${repeat("place", "0u", "line.y", "1u", invert)}
}`;
  return {
    label: "factor",
    bindings: { ...LINE_TABLES, inverses: "store", ...lawBindings(method) },
    code,
    library: implicitLibrary(method),
  };
}

/** Solves each line, with the latest δ of all others. Without `hasLongLines`, each is one cell. */
export function relaxKernel(method: Method, faceCount: number, hasLongLines: boolean): Kernel {
  const counts = (face: number): string => (face === NEXT ? "place + 1u == line.y" : "true");
  const forward = wgsl`
  let row = line.x + place * BLOCK;
  let cell = row_at(row);
  let at = cell.local_index * STATE_TEXELS;
  let s = load_current_state(at);
  var inflow = cell.volume * load_rates_state(at);
  ${unroll(faceCount, (face) => `inflow += inflow_through(row, ${face}u, at, s, ${counts(face)});`)}
  store_corrections_state(at, solved(inverse_at(row), s, inflow));`;
  const backward = wgsl`
  let row = line.x + (line.y - back) * BLOCK;
  let at = row_at(row).local_index * STATE_TEXELS;
  let s = load_current_state(at);
  let inflow = inflow_through(row, ${NEXT}u, at, s, true);
  store_corrections_state(at, load_corrections_state(at) + solved(inverse_at(row), s, inflow));`;
  const code = wgsl`
${lineAccess(method, faceCount)}
${stateAccess(method, "load", "inverses", "BLOCK")}
${stateAccess(method, "load", "corrections", "1u")}

fn inverse_at(row: u32) -> Block {
  return Block(${list(method.equations.variableCount, (k) => `load_inverses_state(column_at(row, ${k}u))`)});
}

// A boundary sends nothing. It reads the cell itself, which spares a branch.
fn inflow_through(row: u32, face: u32, own: u32, s: State, counts: bool) -> State {
  let side = coupling_at(row, face);
  let at = select(own, u32(side.link) * STATE_TEXELS, side.link >= 0);
  let area = select(0.0, side.area, counts & (side.link >= 0));
  return inflow_from(load_current_state(at), s, side.n, area, side.inverse_distance, load_corrections_state(at));
}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= range.count) { return; }
#if ${hasLongLines}
  let line = load_lines(id.x);
  ${repeat("place", "0u", "line.y", "1u", forward)}
  if (line.y > 1u) ${repeat("back", "2u", "line.y + 1u", "1u", backward)}
#else
  let line = vec2u(id.x, 1u);
  let place = 0u;
  ${forward}
#endif
}`;
  return {
    label: "relax",
    bindings: { ...LINE_TABLES, inverses: "load", ...lawBindings(method) },
    code,
    library: implicitLibrary(method),
  };
}

/** Sets δ = 0. Clearing the buffer would end the compute pass. */
export function resetKernel(method: Method): Kernel {
  const code = wgsl`
${stateAccess(method, "store", "corrections", "1u")}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < range.count) { store_corrections_state((range.first + id.x) * STATE_TEXELS, State()); }
}`;
  return {
    label: "relax",
    bindings: { range: RANGE, corrections: "both" },
    code,
    library: method.equations.library,
  };
}

/** Takes a stage from its δ, and leaves its change in `sums`. */
export function correctKernel(method: Method, stageIndex: number): Kernel {
  const code = wgsl`
${CLOCK_TYPES}
${stateAccess(method, "load", "current", "1u")}
${stateAccess(method, "load", "corrections", "1u")}
${stateAccess(method, "load", "sums", "1u")}
${stateAccess(method, "store", "sums", "1u")}
${stateAccess(method, stageIndex === 0 ? "store" : "load", "firsts", "1u")}
${stateAccess(method, "store", "output", "1u")}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= range.count || clock.is_running == 0u) { return; }
  exponent_mask = clock.exponent_mask;
  let local_index = range.first + id.x;
  let at = local_index * STATE_TEXELS;
  let state = load_current_state(at);
  let fraction = ${float(INTEGRATORS.implicit[stageIndex].fromRate)};
  let delta = load_corrections_state(at);
#if ${stageIndex === 0}
  store_firsts_state(at, delta);
  let change = clock.dt_factor * stage_change(state, fraction, delta, State(), delta);
#else
  let change = clock.dt_factor * stage_change(state, fraction, load_firsts_state(at), load_sums_state(at), delta);
#endif
  var next = state + change;
  if (!is_admissible(next)) {
    next = state;
    flags[local_index] = clock.step + 1u;
    atomicMin(&report.failed_cell, load_metrics(local_index * ${metricsTexels(method)}u).z);
  }
  store_output_state(at, next);
  store_sums_state(at, change);
}`;
  const tables = {
    metrics: "load",
    current: "load",
    corrections: "both",
    firsts: stageIndex === 0 ? "store" : "load",
    sums: "both",
    output: "store",
  } as const;
  return {
    label: "update",
    bindings: { range: RANGE, clock: CLOCK, report: REPORT, flags: FLAGS, ...tables },
    code,
    library: implicitLibrary(method),
  };
}
