import { wgsl } from "../../src/wgsl/template.ts";
import { type Binding, type Kernel, RANGE } from "./bindings.wgsl.ts";

/**
 * A word for each page of `BLOCK` local indices, then one for each task, then the lists of the tasks that are awake.
 * A page's word is 0 at rest, 1 once a rate in it was not zero, and 2 once its readers are awake.
 */
export const ACTIVITY: Binding = { space: "read", type: "array<u32>" };

/** In `Range.list`: every task runs. */
export const NO_LIST = 0xffffffff;
/** A list has two sets of indirect arguments: with one workgroup a task, and with one a face. */
export const ARGUMENTS_PER_LIST = 6;

/**
 * A task is a workgroup's share of a dispatch: a block of cells or of faces. With lists, only the tasks that are awake
 * are dispatched. With flags, all are, and each first asks whether it is asleep.
 */
const taskAccess = (usesLists: boolean): string => wgsl`
#if ${usesLists}
fn is_asleep(index: u32) -> bool { return false; }
fn task_of(index: u32) -> u32 {
  if (range.list == ${NO_LIST}u) { return index; }
  return activity[range.list + index];
}
#else
fn is_asleep(index: u32) -> bool { return range.list != ${NO_LIST}u && activity[range.list + index] == 0u; }
fn task_of(index: u32) -> u32 { return index; }
#endif
`;

const accessing = [new WeakMap<Kernel, Kernel>(), new WeakMap<Kernel, Kernel>()];

/** The same object each time, so that it is not looked up again. */
export function withTaskAccess(kernel: Kernel, usesLists: boolean): Kernel {
  const known = accessing[Number(usesLists)];
  if (!known.has(kernel)) known.set(kernel, { ...kernel, code: taskAccess(usesLists) + kernel.code });
  return known.get(kernel) as Kernel;
}

/**
 * Wakes the tasks that read a page which has begun to move, and the tasks that take their results. `graph` has three
 * words for each page and task: where its targets start, and a task's list and that list's first task. The order
 * within a list differs from run to run, but no result depends on it.
 */
export const ACTIVATE_KERNEL: Kernel = {
  label: "activate",
  bindings: {
    range: RANGE,
    graph: { space: "read", type: "array<u32>" },
    activity: { space: "read_write", type: "array<atomic<u32>>" },
    arguments: { space: "read_write", type: "array<atomic<u32>>" },
  },
  code: /* wgsl */ `
fn activate(task: u32) -> bool {
  if (atomicExchange(&activity[task], 1u) == 1u) { return false; }
  let list = graph[3u * task + 1u] * ${ARGUMENTS_PER_LIST}u;
  let first = graph[3u * task + 2u];
  atomicAdd(&arguments[list + 4u], 1u);
  atomicStore(&activity[range.list + first + atomicAdd(&arguments[list + 1u], 1u)], task - first);
  return true;
}

@compute @workgroup_size(BLOCK)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= range.count || atomicLoad(&activity[id.x]) != 1u) { return; }
  atomicStore(&activity[id.x], 2u);
  for (var i = graph[3u * id.x]; i < graph[3u * id.x + 3u]; i++) {
    let reader = graph[i];
    if (!activate(reader)) { continue; }
    for (var j = graph[3u * reader]; j < graph[3u * reader + 3u]; j++) { activate(graph[j]); }
  }
}`,
};
