export const WORKGROUP_SIZE = 128;
export const READS_PER_INVOCATION = 32;
export const TEXTURE_WIDTH = WORKGROUP_SIZE * READS_PER_INVOCATION;

export type Memory = "texture" | "buffer";

const ACCESS: Record<Memory, { declaration: string; load(offset: number): string }> = {
  buffer: {
    declaration: "var<storage, read> words: array<vec4u>",
    load: (offset) => `words[group.x * ${TEXTURE_WIDTH}u + first + ${offset}u]`,
  },
  texture: {
    declaration: "var words: texture_2d<u32>",
    load: (offset) => `textureLoad(words, vec2u(first + ${offset}u, group.x), 0)`,
  },
};

/**
 * Reads each word once and adds it to a sum; a workgroup takes one row of the texture, or as much of the buffer.
 * Each `width` neighbouring invocations read neighbouring vectors.
 */
export function streamShader(memory: Memory, width: number): string {
  const { declaration, load } = ACCESS[memory];
  const reads = Array.from({ length: READS_PER_INVOCATION }, (_, read) => `sum += ${load(read * width)};`);
  return /* wgsl */ `
@group(0) @binding(0) ${declaration};
@group(0) @binding(1) var<storage, read_write> sums: array<u32>;

@compute @workgroup_size(${WORKGROUP_SIZE})
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let first = lane / ${width}u * ${width * READS_PER_INVOCATION}u + lane % ${width}u;
  var sum = vec4u();
  ${reads.join("\n  ")}
  sums[group.x * ${WORKGROUP_SIZE}u + lane] += sum.x + sum.y + sum.z + sum.w;
}`;
}
