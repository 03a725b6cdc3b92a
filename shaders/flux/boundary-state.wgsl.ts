import { faceLibrary } from "../../src/scheme/functions.ts";
import type { Method } from "../../src/scheme/problem.ts";
import type { Stage } from "../../src/scheme/time/integrators.ts";
import { float, list, wgsl } from "../../src/wgsl/template.ts";
import { type Kernel, RANGE, stateAccess } from "../lib/bindings.wgsl.ts";
import { CLOCK, CLOCK_TYPES } from "../lib/clock.wgsl.ts";
import type { FaceLayout } from "./face-layout.ts";

/** A face's `Registers`, of which the first two are its boundary state. */
export const REGISTER_TEXELS = 8;

/** A face's shape: its normal and its cell's local index; its offset and its row of points; then each point's slope, the first with the lengthScale. */
export const shapeTexels = ({ set }: FaceLayout): number => 2 + set.rule.pointCount;

/** The `stage` binding. One kernel serves all stages, since it does too little to be worth compiling for each. */
export const stageWords = (stage: Stage, index: number): Uint32Array => {
  const { accumulate, fromSum, fromRate, fromKept = 0, keepsSum = false } = stage;
  return new Uint32Array(
    Float32Array.of(index, Number(keepsSum), accumulate, fromSum, fromRate, fromKept).buffer,
  );
};

/** One invocation finds a face's shift for a stage's input, and takes its boundary state through that stage. */
export function boundaryStateKernel(method: Method, layout: FaceLayout): Kernel {
  const { dimension } = method.equations;
  const { weights, pointCount } = layout.set.rule;
  const vector = (texel: number): string =>
    `bitcast<vec4f>(load_shapes(at + ${texel}u)).${"xyz".slice(0, dimension)}`;
  const code = wgsl`
${CLOCK_TYPES}
${stateAccess(method, "load", "input", "1u")}
${stateAccess(method, "load", "points", "BLOCK")}

alias BoundaryState = mat2x4f;
// As the latest stage left it and as the step found it, and the integrator's two sums.
struct Registers { staged: BoundaryState, current: BoundaryState, sum: BoundaryState, kept: BoundaryState }
struct Stage { index: f32, keeps_sum: f32, accumulate: f32, from_sum: f32, from_rate: f32, from_kept: f32 }

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let face = id.x;
  if (face >= range.count || clock.is_running == 0u) { return; }
  let at = face * ${shapeTexels(layout)}u;
  let first = interleaved(load_shapes(at + 1u).w, ${layout.pointsPerSide}u * STATE_TEXELS);
  let flow = FaceFlow(
    array<State, ${pointCount}>(${list(pointCount, (q) => `load_points_state(first + ${q}u * STATE_TEXELS * BLOCK)`)}),
    load_input_state(load_shapes(at).w * STATE_TEXELS),
    array<f32, ${pointCount}>(${list(pointCount, (q) => float(weights[q]))}),
    array<Vector, ${pointCount}>(${list(pointCount, (q) => vector(2 + q))}),
    ${vector(0)},
    ${vector(1)},
    bitcast<f32>(load_shapes(at + 2u).w),
  );
  var own = registers[face];
  if (stage.index == 0.0 && clock.attempt > 0u) { own.staged = own.current; }
  let now = non_reflecting_rates(flow, own.staged[0], own.staged[1]);
  let rates = BoundaryState(now.mean_rate, now.wave_rate);
  if (stage.index == 0.0) { own = Registers(BoundaryState(now.mean, now.wave), BoundaryState(now.mean, now.wave), BoundaryState(), BoundaryState()); }
  own.sum += stage.accumulate * rates;
  own.staged = own.current + clock.dt * (stage.from_sum * own.sum + stage.from_rate * rates + stage.from_kept * own.kept);
  if (stage.keeps_sum == 1.0) { own.kept = own.sum; }
  registers[face] = own;
  store_shifts(face, vec4u(bitcast<u32>(now.shift)));
}`;
  const registers = { space: "read_write", type: "array<Registers>" } as const;
  const stage = { space: "uniform", type: "Stage" } as const;
  const tables = { shapes: "load", input: "load", points: "load", shifts: "store" } as const;
  return {
    label: "boundary",
    bindings: { range: RANGE, clock: CLOCK, stage, registers, ...tables },
    code,
    library: faceLibrary(method, layout.set.patch, pointCount),
  };
}
