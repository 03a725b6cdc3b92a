import { welded } from "../mesh/topology/weld.ts";
import type { Grid } from "./grid.ts";
import { type PatchProblem, problemOnTiles } from "./problem-on.ts";
import { type TileFaces, tileFaces } from "./tile-faces.ts";

const known = new WeakMap<Grid, PatchProblem>();

/** The problem on all of a grid's cells, for outputs and for f64. Sides at a jump have no twin. */
export function leafProblem(grid: Grid, faces?: TileFaces): PatchProblem {
  const found = known.get(grid);
  if (found) return found;
  const problem = problemOnTiles(
    grid.forest.problem,
    grid.leaves.map(({ tile }) => tile),
  );
  const { cellSideStart, sideTwins } = problem.mesh;
  const sides = (faces ?? tileFaces(grid)).even.map((side) => cellSideStart[side >> 2] + (side & 3));
  for (let at = 0; at < sides.length; at++) sideTwins[sides[at]] = sides[at ^ 1];
  known.set(grid, problem);
  return problem;
}

const shown = new WeakMap<Grid, PatchProblem>();

/** The same with shared nodes, as files and pictures want them. */
export function shownProblem(grid: Grid): PatchProblem {
  const problem = shown.get(grid) ?? { ...leafProblem(grid), mesh: welded(leafProblem(grid).mesh) };
  shown.set(grid, problem);
  return problem;
}

/** The level of each cell. */
export function cellLevels({ leaves, cellCount }: Grid): Float64Array {
  const levels = new Float64Array(cellCount);
  for (const { tile, first, size } of leaves) levels.fill(tile.level, first, first + size);
  return levels;
}
