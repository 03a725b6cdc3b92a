import { BLOCK, stateTexels } from "../../src/engine/layout/record-layout.ts";
import type { Method } from "../../src/scheme/problem.ts";
import type { Library } from "../../src/wgsl/library.ts";
import { components } from "../../src/wgsl/state.ts";
import { list, packTexel, unroll, wgsl } from "../../src/wgsl/template.ts";

export { BLOCK };
export const TEXTURE_WIDTH = 2048;

/** What holds a table. The texels and their order are the same in both. */
export type Storage = "buffer" | "texture";

/** A table of texels, which a kernel loads, stores or, if it is a buffer on every adapter, does both to; or a buffer with a WGSL type. */
export type Binding =
  "load" | "store" | "both" | { space: "uniform" | "read" | "read_write"; type: string } | Constants;

/** A table that the kernel brings along and loads. It is a texture on every adapter, since storage buffers are scarce. */
export interface Constants {
  texels: Uint32Array;
}

export const isConstants = (binding: Binding): binding is Constants =>
  typeof binding === "object" && "texels" in binding;

export interface Kernel {
  /** The row of the profile that its time goes to. */
  label: string;
  bindings: Record<string, Binding>;
  code: string;
  /** Supplies the pointwise functions that the code calls. */
  library?: Library;
}

/** The items that one dispatch covers. */
export const RANGE: Binding = { space: "uniform", type: "Range" };

function declare(name: string, binding: Binding, index: number, storage: Storage): string {
  if (isConstants(binding)) return declare(name, "load", index, "texture");
  const slot = `@group(0) @binding(${index})`;
  if (typeof binding === "object") {
    const space = binding.space === "uniform" ? "uniform" : `storage, ${binding.space}`;
    return `${slot} var<${space}> ${name}: ${binding.type};`;
  }
  return wgsl`
#if ${binding === "both"}
${slot} var<storage, read_write> ${name}: array<vec4u>;
fn load_${name}(i: u32) -> vec4u { return ${name}[i]; }
fn store_${name}(i: u32, texel: vec4u) { ${name}[i] = texel; }
#elif ${storage === "buffer" && binding === "load"}
${slot} var<storage, read> ${name}: array<vec4u>;
fn load_${name}(i: u32) -> vec4u { return ${name}[i]; }
#elif ${storage === "buffer"}
${slot} var<storage, read_write> ${name}: array<vec4u>;
fn store_${name}(i: u32, texel: vec4u) { ${name}[i] = texel; }
#elif ${binding === "load"}
${slot} var ${name}: texture_2d<u32>;
fn load_${name}(i: u32) -> vec4u { return textureLoad(${name}, texture_position(i), 0); }
#else
${slot} var ${name}: texture_storage_2d<rgba32uint, write>;
fn store_${name}(i: u32, texel: vec4u) { textureStore(${name}, texture_position(i), texel); }
#endif`;
}

export function shaderSource({ bindings, code, library }: Kernel, storage: Storage): string {
  return wgsl`
const BLOCK = ${BLOCK}u;

struct Range {
  // The local index of the first cell, and the number of cells or faces.
  first: u32,
  count: u32,
  // Of a chunk: the first block of this dispatch, and where its entries and passed sides start in its links.
  first_block: u32,
  entries: u32,
  passed: u32,
  // Where the flags or the list of the tasks that are awake start.
  list: u32,
  // Always zero, which the compiler cannot know.
  zero: f32,
  // The item whose record comes first in the table that is bound.
  first_record: u32,
  // Where the marks of rough blocks start, and whether the last stage's are to be ignored.
  marks: u32,
  forgets: u32,
}

// An item's first texel. The rest follow at steps of BLOCK.
fn interleaved(item: u32, texels: u32) -> u32 { return item / BLOCK * (BLOCK * texels) + item % BLOCK; }

fn texture_position(i: u32) -> vec2u { return vec2u(i % ${TEXTURE_WIDTH}u, i / ${TEXTURE_WIDTH}u); }

${Object.entries(bindings)
  .map(([name, binding], index) => declare(name, binding, index, storage))
  .join("\n")}
${library?.wgsl(code) ?? code}`;
}

/** `load_NAME_state` or `store_NAME_state`, for a state whose texels lie `stride` apart. */
export function stateAccess(method: Method, access: "load" | "store", table: string, stride: string): string {
  const texels = stateTexels(method);
  return wgsl`
#if ${access === "load"}
fn load_${table}_state(at: u32) -> State {
  ${unroll(texels, (t) => `let texel${t} = bitcast<vec4f>(load_${table}(at + ${t}u * ${stride}));`)}
  return state_of(${list(method.equations.variableCount, (i) => `texel${i >> 2}[${i & 3}]`)});
}
#else
fn store_${table}_state(at: u32, s: State) {
  ${unroll(texels, (t) => `store_${table}(at + ${t}u * ${stride}, ${packTexel(components(method.equations.variableCount, "s"), t)});`)}
}
#endif`;
}
