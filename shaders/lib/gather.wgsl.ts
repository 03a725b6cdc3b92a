import { type Kernel, RANGE } from "./bindings.wgsl.ts";

/** Copies chosen texels of a table into a dense buffer. */
export const GATHER_KERNEL: Kernel = {
  label: "gather",
  bindings: {
    range: RANGE,
    table: "load",
    // A texel of the table, and its row in the dense buffer.
    links: { space: "read", type: "array<vec2u>" },
    dense: { space: "read_write", type: "array<vec4u>" },
  },
  code: /* wgsl */ `
@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < range.count) { dense[links[id.x].y] = load_table(links[id.x].x); }
}`,
};

/** Copies a run of a table's texels to the start of a dense buffer. */
export const SLICE_KERNEL: Kernel = {
  label: "slice",
  bindings: { range: RANGE, table: "load", dense: GATHER_KERNEL.bindings.dense },
  code: /* wgsl */ `
@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < range.count) { dense[id.x] = load_table(range.first + id.x); }
}`,
};

/** Copies a dense buffer into chosen texels of a table. */
export const SCATTER_KERNEL: Kernel = {
  label: "scatter",
  bindings: { ...GATHER_KERNEL.bindings, table: "store", dense: { space: "read", type: "array<vec4u>" } },
  code: /* wgsl */ `
@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < range.count) { store_table(links[id.x].x, dense[links[id.x].y]); }
}`,
};
