import type { RecordLayout } from "../../src/engine/layout/record-layout.ts";
import { schemeLibrary } from "../../src/scheme/functions.ts";
import type { Method } from "../../src/scheme/problem.ts";
import { axisymmetricWeightCount, weightsPerValue } from "../../src/scheme/sources/axisymmetric-weights.ts";
import { float, list, repeat, texelsFor, unroll, Words, wgsl } from "../../src/wgsl/template.ts";
import { type Kernel, RANGE, stateAccess } from "../lib/bindings.wgsl.ts";
import { CLOCK, CLOCK_TYPES } from "../lib/clock.wgsl.ts";
import { lawBindings, viscosityLaw } from "../reconstruct/diffusion.wgsl.ts";
import type { SourceLayout } from "./source-layout.ts";
import { sourcesAt } from "./update.wgsl.ts";

/** Statements that leave the cell's average of each input in `average_I`. */
function averageInputs({ inputs, isAveraged, rows, rowTexels }: SourceLayout, count: number): string {
  const words = new Words("row", (texel) => `load_records(record + (q * ${rowTexels}u + ${texel}u) * BLOCK)`);
  const { length } = inputs.parameters;
  const addRow = wgsl`
    ${words.declare(0, 4 * rowTexels)}
    let values = inputs_at(Parameters(${list(length, (i) => words.float(i))}), t);
    ${unroll(count, (i) => `average_${i} += ${isAveraged ? "" : `${words.float(length)} * `}values[${i}];`)}`;
  return wgsl`
  ${unroll(count, (i) => `var average_${i} = 0.0;`)}
  ${repeat("q", "0u", `${rows}u`, "1u", addRow)}`;
}

/** Statements that add the ring's terms to `rate`, from its `AxisymmetricWeights` and its face values. */
function addAxisymmetricSource(method: Method, { plan, pointsPerSide }: RecordLayout): string {
  const { viscosity } = method.equations;
  const [count, stride] = [axisymmetricWeightCount(method, plan.faceCount), weightsPerValue(method)];
  const words = new Words(
    "ring",
    (texel) => `load_rings(interleaved(id.x, ${texelsFor(count)}u) + ${texel}u * BLOCK)`,
  );
  const addValue = (value: number): string => {
    const [face, q] = [Math.floor(value / plan.pointsPerFace), value % plan.pointsPerFace];
    const side = `interleaved(item, ${plan.faceCount}u) + ${face}u * BLOCK`;
    const at = `interleaved(${side}, ${pointsPerSide}u * STATE_TEXELS) + ${q}u * STATE_TEXELS * BLOCK`;
    const weight = (i: number): string => words.float(stride * value + i);
    return wgsl`
  ${words.declare(stride * value, stride)}
  let value${value} = load_points_state(${at});
  excess += pressure_excess(average, value${value}, ${weight(0)}, ${weight(1)});
  ${viscosity ? `strain += hoop_strain(average, value${value}, Vector(${weight(2)}, ${weight(3)}), ${weight(4)});` : ""}`;
  };
  return wgsl`
  var excess = 0.0;
  var strain = 0.0;
  ${unroll(plan.faceCount * plan.pointsPerFace, addValue)}
  ${words.declare(count - 2, 2)}
  ${viscosity ? `excess -= hoop_stress(average, strain, ${words.float(count - 1)});` : ""}
  rate += axisymmetric_source(average, excess, ${words.float(count - 2)});`;
}

/** Finds what each cell's rate has besides the flow through its faces, and leaves that among its metrics. */
export function sourcesKernel(
  method: Method,
  layout: SourceLayout,
  cells: RecordLayout,
  stageTime: number,
): Kernel {
  const { variableCount, dimension, gravity, hasAxisymmetricSource: isAxisymmetric } = method.equations;
  const sourceCount = method.source ? variableCount : 0;
  const code = wgsl`
${CLOCK_TYPES}
${stateAccess(method, "load", "input", "1u")}
${stateAccess(method, "store", "metrics", "1u")}
${layout.inputs.code}
${isAxisymmetric ? stateAccess(method, "load", "points", "BLOCK") + viscosityLaw(method) : ""}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let item = range.first_block * BLOCK + id.x;
  if (item >= range.count) { return; }
  let local_index = range.first + item;
  let record = interleaved(id.x, ${layout.rows * layout.rowTexels}u);
  let t = time_at(clock, ${float(stageTime)});
  let average = load_input_state(local_index * STATE_TEXELS);
  ${averageInputs(layout, sourceCount + (gravity ? dimension : 0))}
  var rate = ${method.source ? `state_of(${list(variableCount, (i) => `average_${i}`)})` : "State()"};
#if ${gravity !== undefined}
  rate += gravity_source(average, Vector(${list(dimension, (axis) => `average_${sourceCount + axis}`)}));
#endif
  ${isAxisymmetric ? addAxisymmetricSource(method, cells) : ""}
  store_metrics_state(${sourcesAt(method)}, rate);
}`;
  return {
    label: "sources",
    bindings: {
      range: RANGE,
      clock: CLOCK,
      records: "load",
      input: "load",
      metrics: "store",
      ...(isAxisymmetric && { rings: "load", points: "load", ...lawBindings(method) }),
      ...layout.inputs.bindings,
    },
    code,
    library: schemeLibrary(method),
  };
}
