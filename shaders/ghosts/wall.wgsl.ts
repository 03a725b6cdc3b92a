import type { Method } from "../../src/scheme/problem.ts";
import { components } from "../../src/wgsl/state.ts";
import { list, repeat, unroll, wgsl } from "../../src/wgsl/template.ts";
import { type Kernel, RANGE, stateAccess } from "../lib/bindings.wgsl.ts";

/**
 * An image's record: a texel with its place and its base's; one for each row of its matrix, with the direction
 * last; then one for each source, with its gains and, last, its place.
 */
export const IMAGE_HEAD_TEXELS = 4;

const main = (sources: number): string => /* wgsl */ `
@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= range.count) { return; }
  let record = interleaved(id.x, ${IMAGE_HEAD_TEXELS + sources}u);
  let places = load_records(record);`;

/** A kernel cannot both load and store a texture, so the images pass through a table of their own. */
export function imageKernels(method: Method, sources: number): Kernel[] {
  const { width, dimension, library } = method.equations;
  const axes = "xyz".slice(0, dimension);
  const addSource = /* wgsl */ `
    let source = load_records(record + (${IMAGE_HEAD_TEXELS}u + j) * BLOCK);
    sum += dot(bitcast<vec3f>(source.xyz).${axes}, momentum(load_input_state(source.w * STATE_TEXELS)) - own);`;
  const findPart = (axis: number): string => /* wgsl */ `
  let row${axis} = bitcast<vec4f>(load_records(record + ${axis + 1}u * BLOCK));
  let part${axis} = dot(row${axis}.${axes}, own) + row${axis}.w * sum;`;
  const find = wgsl`
${stateAccess(method, "load", "input", "1u")}
${stateAccess(method, "store", "images", "1u")}
${main(sources)}
  let base = load_input_state(places.y * STATE_TEXELS);
  let own = momentum(base);
  var sum = 0.0;
  ${repeat("j", "0u", `${sources}u`, "1u", addSource)}
  ${unroll(dimension, findPart)}
  store_images_state(id.x * STATE_TEXELS, state_of(${list(width, (i) => (i >= 1 && i <= dimension ? `part${i - 1}` : components(width, "base")[i]))}));
}`;
  const place = wgsl`
${stateAccess(method, "load", "images", "1u")}
${stateAccess(method, "store", "input", "1u")}
${main(sources)}
  store_input_state(places.x * STATE_TEXELS, load_images_state(id.x * STATE_TEXELS));
}`;
  return [
    {
      label: "images",
      bindings: { range: RANGE, records: "load", input: "load", images: "store" },
      code: find,
      library,
    },
    {
      label: "images",
      bindings: { range: RANGE, records: "load", images: "load", input: "store" },
      code: place,
      library,
    },
  ];
}
