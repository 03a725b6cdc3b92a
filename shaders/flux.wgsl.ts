import { float, list, unroll, Words, wgsl } from "../src/common/wgsl.ts";
import type { Method } from "../src/discretisation/problem.ts";
import { twinPoints } from "../src/mesh/face-quadrature.ts";
import { type Binding, type Kernel, RANGE } from "./bindings.wgsl.ts";
import { CLOCK, CLOCK_TYPES } from "./clock.wgsl.ts";
import { type FaceLayout, TWIN_CORNER_SHIFT } from "./face-layout.ts";
import { stateAccess, stateType } from "./state.wgsl.ts";

/** Defines `face_flux`, `own_flux` and, on a boundary, `boundary_flux`. */
function equationFluxes({ equations, scheme }: Method, { set: { patch } }: FaceLayout): string {
  const { dimension, width, boundaries, quantities } = equations;
  const fluxes = equations.wgsl.flux(scheme.flux);
  if (!patch) return fluxes;
  return wgsl`
${fluxes}

fn outer_state(inner: State, average: State, n: Vector, values: Inputs) -> State {
  ${boundaries[patch.type].wgsl(dimension)}
}

fn boundary_flux(inner: State, average: State, n: Vector, values: Inputs) -> State {
  let outer = outer_state(inner, average, n, values);
#if ${patch.values.length > 0 && quantities[0].isPositive}
  // A boundary value that has turned bad drains the cell, so that the step fails there.
  if (!is_admissible(outer)) { return state_of(${list(width, (i) => (i === 0 ? "1e20" : "0.0"))}); }
#endif
  return face_flux(inner, outer, n, values);
}`;
}

/** For one point, its number on the twin for each twin corner, a byte each. */
function packedTwinPoints({ set }: FaceLayout, point: number): number {
  let packed = 0;
  for (let corner = 0; corner < set.rule.cornerCount; corner++)
    packed += twinPoints(set.rule, corner)[point] * 256 ** corner;
  return packed;
}

/**
 * One invocation integrates the flux over one face, and stores what leaves each cell through it.
 * `stageTime` matters only to inputs that depend on time. A table can be written through one binding
 * only, so faces within a chunk have their own kernel.
 */
export function fluxKernel(
  method: Method,
  layout: FaceLayout,
  stageTime: number,
  crossesChunks: boolean,
): Kernel {
  const { set, inputs, isWarped, pointsPerSide } = layout;
  const { dimension } = method.equations;
  const isInner = !set.patch;
  const words = new Words("record", (texel) => `load_faces(record + ${texel}u * BLOCK)`);
  const atPoint = (q: number): string => {
    const area = layout.areaStart(q);
    const parameters = layout.parameterStart(q);
    return wgsl`
  ${isWarped || q === 0 ? words.declare(area, dimension + 1) : ""}
  ${words.declare(parameters, inputs.parameters.length)}
  {
    let n = Vector(${list(dimension, (axis) => words.float(area + axis))});
    let area = ${float(set.rule.weights[q])} * ${words.float(area + dimension)};
    let values = inputs_at(Parameters(${list(inputs.parameters.length, (i) => words.float(parameters + i))}), t);
    let inner = load_left_points_state(left_at + ${q}u * STATE_TEXELS * BLOCK);
#if ${isInner}
    let twin_point = (${packedTwinPoints(layout, q)}u >> (8u * twin_corner)) & 255u;
    let flux = face_flux(inner, load_right_points_state(right_at + twin_point * STATE_TEXELS * BLOCK), n, values);
    right_outflow -= area * (flux - own_flux(right_average, n));
#else
    let flux = boundary_flux(inner, left_average, n, values);
#endif
    left_outflow += area * (flux - own_flux(left_average, n));
  }`;
  };
  const code = wgsl`
${CLOCK_TYPES}
${stateType(method)}
${stateAccess(method, "load", "input", "1u")}
${stateAccess(method, "load", "left_points", "BLOCK")}
${stateAccess(method, "load", "right_points", "BLOCK")}
${stateAccess(method, "store", "outflows", "BLOCK")}
${crossesChunks ? stateAccess(method, "store", "right_outflows", "BLOCK") : ""}
${inputs.code}
${equationFluxes(method, layout)}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= range.count) { return; }
  let record = interleaved(id.x, ${layout.texels}u);
  let link = load_faces(record);
  let t = ${layout.isTimeDependent ? `time_at(clock, ${float(method.steady ? 0 : stageTime)})` : "0.0"};
  let left_at = interleaved(link.x, ${pointsPerSide}u * STATE_TEXELS);
  let left_average = load_input_state(link.y * STATE_TEXELS);
  var left_outflow = State();
#if ${isInner}
  let right_side = link.z & ${2 ** TWIN_CORNER_SHIFT - 1}u;
  let twin_corner = link.z >> ${TWIN_CORNER_SHIFT}u;
  let right_at = interleaved(right_side, ${pointsPerSide}u * STATE_TEXELS);
  let right_average = load_input_state(link.w * STATE_TEXELS);
  var right_outflow = State();
#endif
  ${unroll(set.rule.pointCount, atPoint)}
  store_outflows_state(interleaved(link.x, STATE_TEXELS), left_outflow);
#if ${isInner}
  store_${crossesChunks ? "right_" : ""}outflows_state(interleaved(right_side, STATE_TEXELS), right_outflow);
#endif
}`;
  const bindings: Record<string, Binding> = {
    range: RANGE,
    clock: CLOCK,
    faces: "load",
    input: "load",
    left_points: "load",
    right_points: "load",
    outflows: "store",
    ...(crossesChunks && { right_outflows: "store" }),
  };
  return { label: isInner ? "flux" : "boundary", bindings, code };
}
