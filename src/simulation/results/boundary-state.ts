import type { Backend } from "../../engine/backend.ts";
import { boundaryStateSize } from "../../engine/boundary-state.ts";
import type { Problem } from "../../scheme/problem.ts";

/** The boundary state of the boundaries, as a checkpoint's header holds it. */
export interface SavedBoundaryState {
  /** Names the boundaries and the units that the values belong to. */
  key: string;
  values: number[];
}

function keyOf(problem: Problem): string {
  const { length, density, velocity } = problem.scales;
  const patches = problem.patches.filter((patch) => patch.isNonReflecting);
  const names = patches.map(
    ({ type, sides }) => `${type} ${sides.length} ${sides.reduce((a, b) => a + b, 0)}`,
  );
  return [...names, length, density, velocity].join(", ");
}

export async function saveBoundaryState(
  problem: Problem,
  backend: Backend,
): Promise<SavedBoundaryState | undefined> {
  if (!problem.patches.some((patch) => patch.isNonReflecting)) return undefined;
  return { key: keyOf(problem), values: Array.from(await backend.readExtra("boundaryState")) };
}

/** Other boundaries, or other units, start afresh. */
export function restoreBoundaryState(
  problem: Problem,
  saved: SavedBoundaryState | undefined,
): Float64Array | undefined {
  const fits = saved?.key === keyOf(problem) && saved.values.length === boundaryStateSize(problem);
  return fits ? Float64Array.from(saved.values) : undefined;
}
