import { twinPoints } from "../../src/mesh/geometry/face-quadrature.ts";
import { faceLibrary } from "../../src/scheme/functions.ts";
import type { Method } from "../../src/scheme/problem.ts";
import { float, list, unroll, Words, wgsl } from "../../src/wgsl/template.ts";
import { ACTIVITY } from "../lib/active-blocks.wgsl.ts";
import { type Binding, type Kernel, RANGE, stateAccess } from "../lib/bindings.wgsl.ts";
import { CLOCK, CLOCK_TYPES } from "../lib/clock.wgsl.ts";
import { lawBindings, viscosityLaw } from "../reconstruct/diffusion.wgsl.ts";
import { type FaceLayout, TWIN_CORNER_SHIFT } from "./face-layout.ts";

/**
 * Adds the flux at a Gauss point between two cells, from `inner` on the left to `outer`, to both their outflows. With
 * diffusion, the sides' own fluxes are in `left_own` and `right_own`.
 */
export const innerPoint = ({ equations }: Method, values: string): string => wgsl`
    let flux = face_flux(inner, outer, n, ${values}, sensed);
    left_outflow += area * net_outflow(flux, inner, outer, left_average, n);
    right_outflow -= area * net_outflow(flux, outer, inner, right_average, n);
#if ${equations.viscosity !== undefined}
    let diffused = area * viscous_face_flux(inner, outer, left_average, right_average, left_own, right_own, n);
    left_outflow -= diffused;
    right_outflow += diffused;
#endif
`;

/** Loads both sides' values at each Gauss point, and finds what the face senses of a shock. */
export const sideValues = (
  points: number,
  load: (q: number) => [inner: string, outer: string],
): string => wgsl`
  var sensed = sense(sense(unsensed(), left_average), right_average);
  ${unroll(points, (q) => `let inner${q} = ${load(q)[0]};\nlet outer${q} = ${load(q)[1]};\nsensed = sense(sense(sensed, inner${q}), outer${q});`)}`;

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
  const { set, inputs, isWarped, pointsPerSide, pointRowStart } = layout;
  const { dimension } = method.equations;
  const isInner = !set.patch;
  const ownFlux = (end: string): string =>
    method.equations.viscosity
      ? `let ${end}_own = load_${end}_points_state(${end}_at + ${pointsPerSide - 1}u * STATE_TEXELS * BLOCK);`
      : "";
  const words = new Words("record", (texel) => `load_faces(record + ${texel}u * BLOCK)`);
  const pointRow = (end: number, outflowRow: string): string =>
    pointRowStart === undefined ? outflowRow : words.word(pointRowStart + end);
  const innerAt = (q: number): string => `load_left_points_state(left_at + ${q}u * STATE_TEXELS * BLOCK)`;
  const outerAt = (q: number): string =>
    `load_right_points_state(right_at + ((${packedTwinPoints(layout, q)}u >> (8u * twin_corner)) & 255u) * STATE_TEXELS * BLOCK)`;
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
#if ${isInner}
    let inner = inner${q};
    let outer = outer${q};
    ${innerPoint(method, "values")}
#else
    let inner = ${innerAt(q)};
    left_outflow += area * boundary_outflow(inner, left_average, n, values, shift);
    ${method.equations.viscosity ? "left_outflow -= area * viscous_boundary_flux(inner, outer_state(inner, left_average, n, values, shift), left_own, n, values).flux;" : ""}
#endif
  }`;
  };
  const code = wgsl`
${CLOCK_TYPES}
${stateAccess(method, "load", "input", "1u")}
${stateAccess(method, "load", "left_points", "BLOCK")}
${stateAccess(method, "load", "right_points", "BLOCK")}
${stateAccess(method, "store", "outflows", "BLOCK")}
${crossesChunks ? stateAccess(method, "store", "right_outflows", "BLOCK") : ""}
${inputs.code}
${viscosityLaw(method)}

@compute @workgroup_size(BLOCK)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) lane: u32) {
  if (is_asleep(workgroup.y)) { return; }
  let face = task_of(workgroup.y) * BLOCK + lane;
  if (face >= range.count) { return; }
  let record = interleaved(face, ${layout.texels}u);
  let link = load_faces(record);
  let t = ${layout.isTimeDependent ? `time_at(clock, ${float(method.isSteady ? 0 : stageTime)})` : "0.0"};
  ${pointRowStart === undefined ? "" : words.declare(pointRowStart, isInner ? 2 : 1)}
  let left_at = interleaved(${pointRow(0, "link.x")}, ${pointsPerSide}u * STATE_TEXELS);
  let left_average = load_input_state(link.y * STATE_TEXELS);
  ${ownFlux("left")}
  let shift = ${set.patch?.isNonReflecting ? "bitcast<f32>(load_shifts(face).x)" : "0.0"};
  var left_outflow = State();
#if ${isInner}
  let right_side = link.z & ${2 ** TWIN_CORNER_SHIFT - 1}u;
  let twin_corner = link.z >> ${TWIN_CORNER_SHIFT}u;
  let right_at = interleaved(${pointRow(1, "right_side")}, ${pointsPerSide}u * STATE_TEXELS);
  let right_average = load_input_state(link.w * STATE_TEXELS);
  ${ownFlux("right")}
    var right_outflow = State();
  ${isInner ? sideValues(set.rule.pointCount, (q) => [innerAt(q), outerAt(q)]) : ""}

#endif
  ${unroll(set.rule.pointCount, atPoint)}
  store_outflows_state(interleaved(link.x, STATE_TEXELS), left_outflow);
#if ${isInner}
  store_${crossesChunks ? "right_" : ""}outflows_state(interleaved(right_side, STATE_TEXELS), right_outflow);
#endif
}`;
  const bindings: Record<string, Binding> = {
    range: RANGE,
    activity: ACTIVITY,
    clock: CLOCK,
    faces: "load",
    input: "load",
    left_points: "load",
    right_points: "load",
    outflows: "store",
    ...(crossesChunks && { right_outflows: "store" }),
    ...(set.patch?.isNonReflecting && { shifts: "load" }),
    ...inputs.bindings,
    ...lawBindings(method),
  };
  return {
    label: isInner ? "flux" : "boundary",
    bindings,
    code,
    library: faceLibrary(method, set.patch, set.rule.pointCount),
  };
}
