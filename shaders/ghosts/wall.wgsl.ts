import type { Method } from "../../src/scheme/problem.ts";
import { components } from "../../src/wgsl/state.ts";
import { list, repeat, unroll, wgsl } from "../../src/wgsl/template.ts";
import { type Kernel, RANGE, stateAccess } from "../lib/bindings.wgsl.ts";

/**
 * A wall ghost's record: a texel with its local index and its base's; one for each row of its matrix, with the direction
 * last; then one for each source, with its gains and, last, its local index.
 */
export const WALL_GHOST_HEAD_TEXELS = 4;

const main = (sources: number): string => /* wgsl */ `
@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= range.count) { return; }
  let record = interleaved(id.x, ${WALL_GHOST_HEAD_TEXELS + sources}u);
  let local_indices = load_records(record);`;

/** A kernel cannot both load and store a texture, so the wall ghosts pass through a table of their own. */
export function wallGhostKernels(method: Method, sources: number): Kernel[] {
  const { variableCount, dimension, library } = method.equations;
  const axes = "xyz".slice(0, dimension);
  const addSource = /* wgsl */ `
    let source = load_records(record + (${WALL_GHOST_HEAD_TEXELS}u + j) * BLOCK);
    sum += dot(bitcast<vec3f>(source.xyz).${axes}, momentum(load_input_state(source.w * STATE_TEXELS)) - own);`;
  const findPart = (axis: number): string => /* wgsl */ `
  let row${axis} = bitcast<vec4f>(load_records(record + ${axis + 1}u * BLOCK));
  let part${axis} = dot(row${axis}.${axes}, own) + row${axis}.w * sum;`;
  const find = wgsl`
${stateAccess(method, "load", "input", "1u")}
${stateAccess(method, "store", "ghosts", "1u")}
${main(sources)}
  let base = load_input_state(local_indices.y * STATE_TEXELS);
  let own = momentum(base);
  var sum = 0.0;
  ${repeat("j", "0u", `${sources}u`, "1u", addSource)}
  ${unroll(dimension, findPart)}
  store_ghosts_state(id.x * STATE_TEXELS, state_of(${list(variableCount, (i) => (i >= 1 && i <= dimension ? `part${i - 1}` : components(variableCount, "base")[i]))}));
}`;
  const local_index = wgsl`
${stateAccess(method, "load", "ghosts", "1u")}
${stateAccess(method, "store", "input", "1u")}
${main(sources)}
  store_input_state(local_indices.x * STATE_TEXELS, load_ghosts_state(id.x * STATE_TEXELS));
}`;
  return [
    {
      label: "wall ghosts",
      bindings: { range: RANGE, records: "load", input: "load", ghosts: "store" },
      code: find,
      library,
    },
    {
      label: "wall ghosts",
      bindings: { range: RANGE, records: "load", ghosts: "load", input: "store" },
      code: local_index,
      library,
    },
  ];
}
