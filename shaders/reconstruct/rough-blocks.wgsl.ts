import { wgsl } from "../../src/wgsl/template.ts";
import { ACTIVITY } from "../lib/active-blocks.wgsl.ts";
import { type Kernel, RANGE } from "../lib/bindings.wgsl.ts";
import { FLAGS } from "../lib/clock.wgsl.ts";

// A block is *rough* if one of its cells is not smooth. The short kernel marks it so, and the full kernel then takes it in
// the same stage. That renews the mark, so the next stage's short kernel passes the block over. Marks follow the cells' flags.

export const MARK = "flags[range.marks + task]";

/** Where no list sorts the blocks, a workgroup asks this first. It also clears the mark, if told to. */
export const TAKE_MARK = /* wgsl */ `
var<workgroup> block_mark: u32;

fn was_marked(task: u32, lane: u32, clears: bool) -> bool {
  if (lane == 0u) {
    block_mark = ${MARK};
    if (clears) { ${MARK} = 0u; }
  }
  storageBarrier();
  return workgroupUniformLoad(&block_mark) == 1u;
}`;

/** One workgroup lists the blocks that are awake and have this mark, and clears it. `range.first` is where the list starts. */
export const sortKernel = (mark: number, across: number): Kernel => ({
  label: "sort",
  bindings: {
    range: RANGE,
    activity: ACTIVITY,
    flags: FLAGS,
    sorted: { space: "read_write", type: "array<u32>" },
    arguments: { space: "read_write", type: "array<u32, 6>" },
  },
  code: wgsl`
var<workgroup> found: atomic<u32>;

@compute @workgroup_size(BLOCK)
fn main(@builtin(local_invocation_index) lane: u32) {
    if (lane == 0u) { atomicStore(&found, 0u); }
  workgroupBarrier();
  for (var task = lane; task < range.count; task += BLOCK) {
    if (is_asleep(task) || ${MARK} != ${mark}u) { continue; }
    sorted[range.first + atomicAdd(&found, 1u)] = task;
    ${MARK} = 0u;
  }
  workgroupBarrier();
  if (lane == 0u) { arguments = array(1u, atomicLoad(&found), 1u, ${across}u, atomicLoad(&found), 1u); }
}`,
});
