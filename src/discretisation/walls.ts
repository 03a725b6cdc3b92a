import { sharedArray, sharedCopy } from "../mesh/shared-array.ts";
import type { Problem } from "./problem.ts";

/** Below this order, one-sided fits are stable as they are. */
const LEAST_HELD_ORDER = 4;

/** The faces at which fits are held to the condition that nothing flows through. On shared memory. */
export interface Walls {
  /** Ascending. Each has an image. */
  sides: Int32Array;
  /** By mesh cell: a bit for each of its faces. */
  faces: Uint8Array;
}

const found = new WeakMap<Problem, Walls | undefined>();

function findWalls({ mesh, equations, scheme, patches }: Problem): Walls | undefined {
  // The limiter would take an image, which is not limited, for one of its bounds.
  if (scheme.order < LEAST_HELD_ORDER || scheme.limiter !== "none" || equations.vectorStart === undefined)
    return undefined;
  const sides = patches.flatMap(({ type, sides }) => (equations.boundaries[type].isTight ? [...sides] : []));
  if (sides.length === 0) return undefined;
  const faces = sharedArray(Uint8Array, mesh.cellCount);
  for (const side of sides)
    faces[mesh.sideCells[side]] |= 1 << (side - mesh.cellSideStart[mesh.sideCells[side]]);
  return { sides: sharedCopy(Int32Array, sides).sort(), faces };
}

export function wallsOf(problem: Problem): Walls | undefined {
  if (!found.has(problem)) found.set(problem, findWalls(problem));
  return found.get(problem);
}

/** Where a side stands among `Walls.sides`. */
export function wallImageIndex(sides: Int32Array | undefined, side: number): number {
  if (!sides) throw new Error("A stencil names an image, but there are no walls.");
  let [low, high] = [0, sides.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sides[middle] < side) low = middle + 1;
    else high = middle;
  }
  return low;
}
