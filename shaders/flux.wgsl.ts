import { float, list, unroll, Words, wgsl } from "../src/common/wgsl.ts";
import { type FaceLayout, TWIN_CORNER_SHIFT } from "../src/gpu/face-records.ts";
import { twinPoints } from "../src/mesh/face-quadrature.ts";
import { type Binding, type Kernel, RANGE } from "./bindings.wgsl.ts";
import { BOUNDARIES } from "./boundaries.wgsl.ts";
import { CLOCK, CLOCK_TYPES } from "./clock.wgsl.ts";
import { EULER_FLUX, RIEMANN_FLUXES } from "./fluxes.wgsl.ts";
import { type Physics, stateAccess, stateType } from "./state.wgsl.ts";

/** Defines `outer_state`, `face_flux` and `own_flux`. */
function equationFluxes(physics: Physics, { set }: FaceLayout): string {
  const { dimension } = physics.mesh;
  return wgsl`
#if ${physics.equations.type === "euler"}
${EULER_FLUX}
${RIEMANN_FLUXES[physics.scheme.flux]}

fn outer_state(inner: State, average: State, n: Vector, values: Inputs) -> State {
  ${BOUNDARIES[set.patch?.type ?? "outflow"](dimension)}
}

fn face_flux(left: State, right: State, n: Vector, values: Inputs) -> State {
#if ${set.inputs.length > 0}
  // A boundary value that has turned bad drains the cell, so that the step fails there.
  if (!is_admissible(right)) { return conserved(1e20, Vector(), 0.0); }
#endif
  return riemann_flux(left, right, n);
}

// The average's own flux sums to zero round a cell; leaving it out keeps uniform flow exact.
fn own_flux(average: State, n: Vector) -> State { return euler_flux(average, n); }
#else
fn outer_state(inner: State, average: State, n: Vector, values: Inputs) -> State {
  return ${set.inputs.length > dimension ? `values[${dimension}]` : "average"};
}

fn face_flux(left: State, right: State, n: Vector, values: Inputs) -> State {
  let along = dot(Vector(${list(dimension, (axis) => `values[${axis}]`)}), n);
  return along * select(right, left, along >= 0.0);
}

fn own_flux(average: State, n: Vector) -> State { return 0.0; }
#endif`;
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
  physics: Physics,
  layout: FaceLayout,
  stageTime: number,
  crossesChunks: boolean,
): Kernel {
  const { set, inputs, isWarped, pointsPerSide } = layout;
  const { dimension } = physics.mesh;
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
    let flux = face_flux(inner, outer_state(inner, left_average, n, values), n, values);
#endif
    left_outflow += area * (flux - own_flux(left_average, n));
  }`;
  };
  const code = wgsl`
${CLOCK_TYPES}
${stateType(physics)}
${stateAccess(physics, "load", "input", "1u")}
${stateAccess(physics, "load", "left_points", "BLOCK")}
${stateAccess(physics, "load", "right_points", "BLOCK")}
${stateAccess(physics, "store", "outflows", "BLOCK")}
${crossesChunks ? stateAccess(physics, "store", "right_outflows", "BLOCK") : ""}
${inputs.code}
${equationFluxes(physics, layout)}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= range.count) { return; }
  let record = interleaved(id.x, ${layout.texels}u);
  let link = load_faces(record);
  let t = ${layout.isTimeDependent ? `time_at(clock, ${float(physics.steady ? 0 : stageTime)})` : "0.0"};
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
