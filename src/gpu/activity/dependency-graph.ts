import { BLOCK } from "../../engine/layout/record-layout.ts";
import { wholeBlocks } from "../tables/interleave.ts";
import type { Workspace } from "../workspace.ts";
import type { Tasks } from "./tasks.ts";

/** An invocation wakes its page's readers one by one, so those that are always awake are spread over pages. */
const READERS_PER_PAGE = 32;

export interface DependencyGraph {
  /** The `graph` of `ACTIVATE_KERNEL`. Its nodes are the pages, and then the tasks. */
  words: Uint32Array;
  pageCount: number;
  /** The pages from this one on hold no cells, and move from the start. */
  firstMoving: number;
}

/** For each task that reconstructs a block, those that take its results; and those that depend on time. */
function followersOf(
  { problem, chunks }: Workspace,
  tasks: Tasks,
): { followers: number[][]; timed: number[] } {
  const followers: number[][] = Array.from({ length: tasks.count }, () => []);
  const timed = new Set<number>();
  const firstTasks = chunks.chunks.map(
    (chunk) => tasks.reconstructions.find((list) => list.chunk === chunk)?.start ?? 0,
  );
  const follow = (task: number, follower: number): void => {
    if (task >= 0 && follower >= 0 && !followers[task].includes(follower)) followers[task].push(follower);
  };
  /** The task for a side's block among those that start, chunk by chunk, at `starts`; -1 for a ghost's. */
  const taskOf = (starts: number[], side: number): number => {
    const index = chunks.tablesOf(side);
    if (index === starts.length) return -1;
    return starts[index] + Math.floor((chunks.localIndexOf(side) - chunks.chunks[index].start) / BLOCK);
  };
  const firstUpdates = tasks.updates.map(({ start }) => start);
  chunks.chunks.forEach(({ blockCount }, i) => {
    for (let block = 0; block < blockCount; block++) follow(firstTasks[i] + block, firstUpdates[i] + block);
  });
  for (const { sides, start, layout } of tasks.fluxes) {
    sides.forEach((side, face) => {
      const flux = start + Math.floor(face / BLOCK);
      const twin = layout.set.patch ? side : problem.mesh.sideTwins[side];
      const [left, right] = [taskOf(firstTasks, side), taskOf(firstTasks, twin)];
      follow(left, flux);
      follow(right, flux);
      follow(left, taskOf(firstUpdates, twin));
      follow(right, taskOf(firstUpdates, side));
      if (layout.isTimeDependent || layout.set.patch?.isNonReflecting)
        timed.add(flux).add(taskOf(firstUpdates, side)).add(taskOf(firstUpdates, twin));
    });
  }
  timed.delete(-1);
  return { followers, timed: [...timed] };
}

/** Which tasks must run again once a page of cells has begun to move. */
export function dependencyGraph(workspace: Workspace, tasks: Tasks): DependencyGraph {
  const firstMoving = wholeBlocks(workspace.domain.ownedCount) / BLOCK;
  // The last of these is the ghosts' page.
  const readers: number[][] = Array.from({ length: firstMoving + 1 }, () => []);
  for (const { chunk, firstBlock, start, count } of tasks.reconstructions) {
    for (let i = 0; i < count; i++)
      for (const page of chunk.pages[firstBlock + i]) readers[page].push(start + i);
  }
  const { followers, timed } = followersOf(workspace, tasks);
  const always = [...(readers.pop() as number[]), ...timed];
  for (let i = 0; i < always.length; i += READERS_PER_PAGE)
    readers.push(always.slice(i, i + READERS_PER_PAGE));
  const pageCount = readers.length;
  const targets = [...readers, ...followers, []];
  const words = new Uint32Array(targets.reduce((sum, { length }) => sum + 3 + length, 0));
  let end = 3 * targets.length;
  targets.forEach((list, node) => {
    words[3 * node] = end;
    for (const task of list) words[end++] = pageCount + task;
  });
  for (const { index, start, count } of tasks.lists) {
    for (let node = pageCount + start; node < pageCount + start + count; node++) {
      words[3 * node + 1] = index;
      words[3 * node + 2] = pageCount + start;
    }
  }
  return { words, pageCount, firstMoving };
}
