import type { Problem } from "./problem.ts";

/** How many faces lie between a cell and the farthest member of its stencils, at most, on most meshes. */
export function usualReach({ mesh, plans }: Problem): number {
  const members = Object.values(plans).map(({ stencils }) =>
    stencils.reduce((sum, stencil) => sum + stencil.members, 0),
  );
  return Math.ceil(2 * Math.max(...members) ** (1 / mesh.dimension));
}
